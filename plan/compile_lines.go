package plan

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"pinx/number"
)

// MaxGroup is the most accesses that one number rings.
const MaxGroup = 200

// defaultFailover holds the causes that speak of the path, not of the called party.
var defaultFailover = []Cause{3, 18, 27, 34, 38, 41, 42, 47, 63, 102}

// readLine reads what accesses and trunks have in common. It returns nil after a fault that leaves
// the line with no exchange.
func (c *compiler) readLine(r *row) *Line {
	l := &Line{
		Name:       r.text("name"),
		Endpoint:   r.text("endpoint"),
		Exchange:   required(r, "exchange", "exchanges", c.exchanges),
		DialString: r.text("dial_string"),
	}
	l.Endpoint = cmp.Or(l.Endpoint, l.Name)
	if len(l.Endpoint) > 64 || strings.Trim(l.Endpoint, word+".+/") != "" {
		r.fault(fmt.Sprintf("its endpoint %q is not safe in a dial string", l.Endpoint),
			"set endpoint to the PBX's name for it: at most 64 letters, digits and _ - . + /")
	}
	if len(l.DialString) > 255 || strings.ContainsFunc(l.DialString, unicode.IsControl) {
		r.wrong("dial_string", "one line of at most 255 bytes")
	}
	if strings.Count(l.DialString, "{") != strings.Count(l.DialString, "}") || strings.Count(l.DialString, "[") != strings.Count(l.DialString, "]") {
		r.wrong("dial_string", "a } for each {, and a ] for each [")
	}
	if l.Exchange == nil {
		return nil
	}
	if other := l.Exchange.lines[l.Endpoint]; other != nil {
		r.fault(fmt.Sprintf("%q has the same endpoint %q at %s", other.Name, l.Endpoint, l.Exchange.Name), "give each its own endpoint")
	}
	l.Region, l.Exchange.lines[l.Endpoint] = l.Exchange.Region, l
	return l
}

func (c *compiler) readAccesses() {
	c.accesses = make(map[string]*Line, len(c.Entities))
	for r := range c.rows("accesses", "name",
		"exchange endpoint default_number identity clir colr override class format region clip colp subaddress emergency_caller dial_string max_calls forward_class") {
		l := c.readLine(r)
		if c.accesses[r.peek("name")] = l; l == nil {
			continue
		}
		l.Region, l.Format = c.region(r, l.Region), oneOf(r, "format", accessFormats...)
		l.Access = &Access{
			Default:         optional(r, "default_number", "numbers", c.entities),
			Class:           optional(r, "class", "classes", c.classes),
			ForwardClass:    optional(r, "forward_class", "classes", c.classes),
			MaxCalls:        r.integer("max_calls", 1, 65535),
			Subaddress:      readSubaddress(r),
			EmergencyCaller: cmp.Or(r.e164("emergency_caller"), l.Exchange.EmergencyCaller),
			Identity:        Arrangement(r.choice("identity", "fixed", "msn", "unscreened")),
			CLIR:            Restriction(r.choice("clir", "allowed", "restricted", "permanent")),
			COLR:            Restriction(r.choice("colr", "allowed", "restricted", "permanent")),
			Override:        r.flag("override"),
			CLIP:            r.flag("clip"),
			COLP:            r.flag("colp"),
		}
		l.Access.ForwardClass = cmp.Or(l.Access.ForwardClass, l.Access.Class)
		l.Exchange.Accesses = append(l.Exchange.Accesses, l)
	}
	c.readAssignments()
	for _, x := range c.Exchanges {
		for _, l := range x.Accesses {
			switch a := l.Access; {
			case a.Default == nil && len(a.Numbers) > 0:
				a.Default = a.Numbers[0]
			case a.Default != nil && !slices.Contains(a.Numbers, a.Default):
				a.Numbers = append(a.Numbers, a.Default)
			}
		}
	}
}

func readSubaddress(r *row) number.Subaddress {
	if r.peek("subaddress") == "" {
		return number.Subaddress{}
	}
	a, err := number.ParseAddress(";isub=" + r.peek("subaddress"))
	if err != nil {
		r.fault(err.Error(), "write subaddress as it stands after ;isub=, such as '1234'")
	}
	return a.Subaddress
}

func (c *compiler) readAssignments() {
	var entity *Entity
	var positions []int // of the entity's accesses: its rows come together
	for r := range c.rows("assignments", "number access", "position") {
		e, l := required(r, "number", "numbers", c.entities), required(r, "access", "accesses", c.accesses)
		switch {
		case e == nil || l == nil:
			continue
		case e.Exchange != l.Exchange:
			r.fault(fmt.Sprintf("the extension is at %s, but the phone is at %s", e.Exchange.Name, l.Exchange.Name),
				"move one of them, or add the phone's own extension to the ring group in members")
		case len(e.Accesses) == MaxGroup:
			r.fault(fmt.Sprintf("the ring group has more than %d phones", MaxGroup), "split the group, or make it a queue in the PBX")
		}
		if e != entity {
			entity, positions = e, positions[:0]
		}
		position := r.integer("position", -1<<31, 1<<31-1)
		i, _ := slices.BinarySearch(positions, position+1)
		positions, e.Accesses = slices.Insert(positions, i, position), slices.Insert(e.Accesses, i, l)
		l.Access.Numbers = append(l.Access.Numbers, e)
		for _, m := range e.Members {
			m.After += rank(position <= m.position)
		}
	}
}

// trunkFormats holds the formats that each kind of trunk can have, its default first.
var trunkFormats = map[TrunkKind][]Format{
	Tie:     {FormatComplete, FormatExplicit, FormatDialled, FormatE164, FormatInternational, FormatSignificant, FormatNational, FormatNSAP},
	Public:  {FormatE164, FormatExplicit, FormatInternational, FormatSignificant, FormatNational, FormatNSAP},
	Foreign: {FormatComplete, FormatExplicit},
	Gateway: {FormatExplicit, FormatX121Escape, FormatNSAP, FormatE164, FormatInternational, FormatSignificant, FormatNational},
}

func (c *compiler) readTrunks() {
	c.trunks = map[string]*Line{}
	farEnds := map[*Line]string{}
	for r := range c.rows("trunks", "name", `exchange endpoint kind peer format trusted unscreened default_caller enabled
		max_channels tech_prefix dial_string attendant called_from privacy_off own_callers far_end max_subaddress
		access_number escape_digit x121_prefix long_caller diversion caller_format inbound_prefix`) {
		l := c.readLine(r)
		if c.trunks[r.peek("name")] = l; l == nil {
			continue
		}
		l.Trunk = c.readTrunk(r)
		l.Trunk.exchange = l.Exchange
		l.Format = oneOf(r, "format", trunkFormats[l.Trunk.Kind]...)
		if l.Trunk.CallerFormat = l.Format; r.peek("caller_format") != "" {
			l.Trunk.CallerFormat = oneOf(r, "caller_format", trunkFormats[l.Trunk.Kind]...)
		}
		l.Exchange.Trunks = append(l.Exchange.Trunks, l)
		farEnds[l] = r.text("far_end")
	}
	c.readTrunkDetails()
	for _, x := range c.Exchanges {
		for _, l := range x.Trunks {
			c.findFarEnd(l, farEnds)
			if l.Trunk.OwnFailover = l.Trunk.Failover != nil; !l.Trunk.OwnFailover {
				l.Trunk.Failover = defaultFailover
			}
		}
	}
}

func (c *compiler) readTrunk(r *row) *Trunk {
	t := &Trunk{
		Kind:            oneOf(r, "kind", Public, Tie, Foreign, Gateway),
		Peer:            optional(r, "peer", "exchanges", c.exchanges),
		Enabled:         r.flag("enabled"),
		Trusted:         r.flag("trusted"),
		Unscreened:      r.flag("unscreened"),
		OwnCallers:      r.flag("own_callers"),
		DefaultCaller:   r.e164("default_caller"),
		Attendant:       optional(r, "attendant", "numbers", c.entities),
		Diversion:       r.flag("diversion"),
		CalledFrom:      oneOf(r, "called_from", CalledInRequestURI, CalledInTo, CalledInPCalledPartyID, CalledInDiversion, CalledInPPreferredIdentity),
		PrivacyOff:      number.Allowed + number.Presentation(r.choice("privacy_off", "allowed", "restricted")),
		MaxChannels:     r.integer("max_channels", 1, 65535),
		MaxSubaddress:   r.integer("max_subaddress", 0, 20),
		TechPrefix:      r.spelt("tech_prefix", keypad, "digits, * and # only"),
		InboundPrefix:   r.spelt("inbound_prefix", keyOrder, "digits, *, # and + only"),
		Escapes:         number.Escapes{Prefix: r.digits("x121_prefix"), E164: r.digits("escape_digit")},
		ClearLongCaller: r.choice("long_caller", "drop", "clear") == 1,
		routes:          new(routeTable),
	}
	t.CalledFromTo = t.CalledFrom == CalledInTo
	var err error
	if t.AccessNumber, err = number.Parse(r.text("access_number")); err != nil {
		r.fault(err.Error(), "correct access_number")
	}
	return t
}

func (c *compiler) readTrunkDetails() {
	for r := range c.rows("trunk_ranges", "trunk prefix", "") {
		if l := required(r, "trunk", "trunks", c.trunks); l != nil {
			l.Trunk.Ranges = append(l.Trunk.Ranges, r.e164("prefix").Digits())
		}
	}
	for r := range c.rows("failover_causes", "trunk cause", "") {
		if l := required(r, "trunk", "trunks", c.trunks); l != nil {
			l.Trunk.Failover = append(l.Trunk.Failover, Cause(r.integer("cause", 1, 127)))
		}
	}
	for r := range c.rows("mappings", "trunk number_prefix", "foreign_prefix") {
		if l := required(r, "trunk", "trunks", c.trunks); l != nil {
			if l.Trunk.Kind != Foreign {
				r.fault("only a foreign trunk can have mappings", "set the trunk's kind to 'foreign', or delete the row")
			}
			l.Trunk.Mappings = append(l.Trunk.Mappings, Mapping{r.digits("number_prefix"), r.digits("foreign_prefix")})
		}
	}
}

// findFarEnd pairs a tie with the peer's trunk that either names in far_end. Ties that nobody names
// pair off in the order of their names.
func (c *compiler) findFarEnd(l *Line, farEnds map[*Line]string) {
	t := l.Trunk
	if name := farEnds[l]; name != "" {
		if t.FarEnd = c.trunks[name]; t.FarEnd == nil || t.FarEnd.Exchange != t.Peer || t.FarEnd.Trunk.Peer != l.Exchange {
			c.fault("trunks", keyOf("name", l.Name), fmt.Sprintf("far_end %q is not a tie trunk that leads from its peer back to %s", name, l.Exchange.Name),
				"name that tie, or set far_end to NULL")
		}
		return
	}
	if t.Peer == nil {
		return
	}
	namedBy := func(l *Line) int {
		return slices.IndexFunc(l.Trunk.Peer.Trunks, func(far *Line) bool { return farEnds[far] == l.Name })
	}
	unnamed := func(from, to *Exchange) []*Line {
		return slices.DeleteFunc(slices.Clone(from.Trunks), func(l *Line) bool {
			return l.Trunk.Peer != to || farEnds[l] != "" || namedBy(l) >= 0
		})
	}
	if i := namedBy(l); i >= 0 {
		t.FarEnd = t.Peer.Trunks[i]
	} else if theirs := unnamed(t.Peer, l.Exchange); len(theirs) > 0 {
		t.FarEnd = theirs[min(slices.Index(unnamed(l.Exchange, t.Peer), l), len(theirs)-1)]
	}
}
