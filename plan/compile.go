package plan

import (
	"fmt"
	"iter"
	"slices"
	"time"
	_ "time/tzdata" // schedules must not depend on what the PBX's host has installed

	"pinx/number"
)

// Source is one consistent state of a stored plan. A Source that fails yields no more, and tells
// its owner.
type Source interface {
	// Revision returns the revision of that state.
	Revision() Revision
	// Rows yields the key's columns and then the others of each row of a table, as text with NULL
	// as "", in the order of the key. The slice may be reused.
	Rows(table string, key, others []string) iter.Seq[[]string]
	// Routes yields each trunk that has routes, by name, with those routes in the order of their
	// key. In place of routes that have not changed since the prior plan, it may yield nil.
	Routes() iter.Seq2[string, iter.Seq[Route]]
}

type compiler struct {
	*Plan
	source Source
	faults Faults

	// The rows of each table that others name. A row too faulty to build is there as nil, so that
	// its fault is not reported again by every row that names it.
	regions   map[string]*Region
	dialPlans map[string]*DialPlan
	classes   map[string]*Class
	schedules map[string]*schedule
	entities  map[string]*Entity
	accesses  map[string]*Line
	trunks    map[string]*Line
}

// Compile checks a stored plan and compiles it. Its error is a Faults. The prior plan may be nil; it
// lends what the source says is unchanged, and is not altered.
func Compile(source Source, prior *Plan) (*Plan, error) {
	if p := patch(source, prior); p != nil {
		return p, nil
	}
	c := &compiler{source: source, Plan: &Plan{
		Revision:  source.Revision(),
		exchanges: map[string]*Exchange{},
		formats:   map[number.AFI]bool{},
		emergency: map[string]bool{},
	}}
	c.readRegions()
	c.readDialPlans()
	c.readExchanges()
	c.readClasses()
	c.readSchedules()
	c.readNumbers()
	c.readTrunks()
	c.readRoutes(prior)
	c.readMembers()
	c.readAccesses()
	c.readSwitches()
	c.readForwards()
	c.readLists()
	c.readCallerLists()
	c.findCallBacks()
	c.numberObjects()
	if len(c.faults) > 0 {
		return nil, c.faults
	}
	return c.Plan, nil
}

func (c *compiler) fault(table, key, problem, mend string) {
	c.faults = append(c.faults, Fault{table, key, problem, mend})
}

func (c *compiler) readRegions() {
	c.regions = map[string]*Region{}
	parents := map[*Region]string{}
	for r := range c.rows("regions", "name", "parent level code") {
		region := &Region{Name: r.text("name"), Level: r.integer("level", 0, 2), Code: r.digits("code")}
		c.regions[region.Name], parents[region] = region, r.text("parent")
		c.Regions = append(c.Regions, region)
	}
	slices.SortStableFunc(c.Regions, func(a, b *Region) int { return b.Level - a.Level })

	var root *Region
	for _, region := range c.Regions {
		key, parent := keyOf("name", region.Name), c.regions[parents[region]]
		switch {
		case parents[region] == "" && root == nil:
			root = region
			c.private, c.employs[number.PNP] = number.Regional(root.Level), true
			if root.Code != "" {
				c.fault("regions", key, "the root region has a code, but no level above it to be dialled from",
					"set code to '', or add a parent region")
			}
		case parents[region] == "":
			c.fault("regions", key, fmt.Sprintf("it has no parent, but %q is the root already", root.Name),
				"give both a common parent, one level up")
		case parent == nil:
			c.fault("regions", key, fmt.Sprintf("parent %q is not in regions", parents[region]), "add it there, or name one that is")
		case parent.Level != region.Level+1:
			c.fault("regions", key, fmt.Sprintf("it is at level %d, and its parent %q at level %d", region.Level, parent.Name, parent.Level),
				"name a parent that is exactly one level up; a region in between may have an empty code")
		default:
			region.Parent, region.Prefix = parent, parent.Prefix+region.Code
		}
	}
}

// region returns a row's level 0 region, or the inherited one for NULL.
func (c *compiler) region(r *row, inherited *Region) *Region {
	region := optional(r, "region", "regions", c.regions)
	if region == nil {
		return inherited
	}
	if region.Level != 0 {
		r.fault(fmt.Sprintf("region %q is at level %d", region.Name, region.Level), "name a region at level 0")
	}
	return region
}

func (c *compiler) readExchanges() {
	for r := range c.rows("exchanges", "name",
		"region country area_code dial_plan emergency_caller time_zone international_prefix max_digits max_hops e164_escape") {
		x := &Exchange{
			Name:            r.text("name"),
			Region:          c.region(r, nil),
			Locale:          readLocale(r),
			DialPlan:        optional(r, "dial_plan", "dial_plans", c.dialPlans),
			EmergencyCaller: r.e164("emergency_caller"),
			Zone:            readZone(r),
			MaxHops:         r.integer("max_hops", 1, 60),
			E164Escape:      r.flag("e164_escape"),
			lines:           map[string]*Line{},
			holidays:        map[Date]bool{},
		}
		if r.peek("region") == "" && len(c.Regions) > 0 {
			r.fault("it has no region, but every exchange needs one once the table regions has rows", "name a region at level 0")
		}
		for _, code := range x.EmergencyNumbers() {
			c.emergency[code] = true
		}
		c.exchanges[x.Name] = x
		c.Exchanges = append(c.Exchanges, x)
	}
}

// readZone returns nil for NULL.
func readZone(r *row) *time.Location {
	name := r.text("time_zone")
	if name == "" {
		return nil
	}
	zone, err := time.LoadLocation(name)
	if err != nil || zone == time.Local {
		r.wrong("time_zone", "a name from the time zone database, such as 'Europe/Berlin'")
		return time.UTC
	}
	return zone
}

func (c *compiler) readLists() {
	var ported, blocked []entry
	for r := range c.rows("ported_numbers", "prefix", "route_as") {
		ported = append(ported, entry{r.e164("prefix").Digits(), uint32(len(ported))})
		c.portedAs = append(c.portedAs, r.digits("route_as"))
	}
	for r := range c.rows("blocked_callers", "prefix", "") {
		blocked = append(blocked, entry{key: r.e164("prefix").Digits()})
	}
	c.ported, c.blocked = newPrefixTree(ported), newPrefixTree(blocked)
}
