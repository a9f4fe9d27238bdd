package importer

import (
	"cmp"
	"errors"
	"slices"
	"strconv"
	"strings"

	"pinx/internal/callfmt"
	"pinx/internal/importer/sheet"
	"pinx/internal/lazyregexp"
	"pinx/number"
	"pinx/plan"
)

// none in a cell clears a setting, which an empty cell leaves as it is.
const none = "none"

var extensionsLayout = sheet.Layout{
	MaxRows: MaxExtensions,
	Secret:  lazyregexp.New(`secret|passw|pwd|^pass$|^pin|pin$|cred|token|kennwort|motdepasse|contrase`),
	Fields: []sheet.Field{
		{Name: "extension", Key: true, Shape: lazyregexp.New(`^[+x]?\d[\d.,eE+]*$`), Vague: `number|nr|no`,
			Headings: []string{`(?:user)?(?:extension|exten|extn?)s?(?:number|no|nr)?|durchwahl|nebenstelle|poste`}},
		{Name: "name", Spare: true, Vague: `employee|person|description`,
			Headings: []string{`(?:display|full|callerid)name|nom|nombre`, `effectivecalleridname`, `directoryfullname`}},
		{Name: "first_name", Headings: []string{`(?:f|given|fore|vor|directoryfirst)name|pr[ée]nom`}},
		{Name: "last_name", Headings: []string{`(?:l|sur|family|nach|familien|directorylast)name|apellidos?`}},
		{Name: "endpoint", Headings: []string{`sipuser(?:name)?`}},
		{Name: "e164", Spare: true, Headings: []string{`publicnumber|(?:ddi|did)(?:number)?|directdial`, `outbound(?:cid|callerid(?:number)?)`}},
		{Name: "emergency_caller", Headings: []string{`emergency(?:cid|callerid(?:number)?)`}},
		{Name: "class", Headings: []string{`classofservice|cos`}},
		{Name: "clir", Headings: []string{`clir`}},
		{Name: "dial_string", Headings: []string{`dialstring`}},
		{Name: "tech", Headings: []string{`technology`}},
		{Name: "dial", Headings: []string{`dial`}},
		{Name: "voicemail", Spare: true, Headings: []string{`vm|hasvoicemail`, `voicemailenabled?`}},
		{Name: "busy_dest", Headings: []string{`busydestination`}},
		{Name: "noanswer_dest", Headings: []string{`noanswerdestination`}},
		{Name: "chanunavail_dest", Headings: []string{`unreachabledest(?:ination)?`}},
		{Name: "ring_seconds", Headings: []string{`ringtimer?|calltimeout`}},
	},
}

// ExtensionFields names what the columns of a list of extensions may hold.
func ExtensionFields() []string { return extensionsLayout.Names() }

var (
	endpointShape = lazyregexp.New(`^[\w.+/-]{1,64}$`)
	deviceShape   = lazyregexp.New(`^([A-Za-z]\w*)/([\w.+-]+)$`)
	dialShape     = lazyregexp.New(`^[A-Za-z]\w*/[\w.+@/:*#-]+$`)
	password      = lazyregexp.New(`/[^/@]*:[^/@]*@`)
	callerID      = lazyregexp.New(`<([^<>]*)>$`)
)

// holdsPassword reports whether a dial string has user:password@host in it.
func holdsPassword(dial string) bool {
	return password.MatchString(strings.NewReplacer("/sip:", "/", "/sips:", "/").Replace(dial))
}

// wish is a row of a list of extensions. Its empty fields ask for nothing.
type wish struct {
	phone
	row    int
	own    number.Number
	usual  string // the endpoint of a new phone that is given none
	hidden bool   // its number is withheld, at least by default
}

// readRow returns false for a row that gives no phone.
func (m *merger) readRow(i int) (wish, bool) {
	t := m.table
	voicemail, saysVoicemail := m.readVoicemail(i)
	if saysVoicemail && t.Column("extension").Code(i) == "" && m.readName(i) == "" {
		m.strayMailbox.add(t.Row(i))
		return wish{}, false
	}
	w := wish{row: i, own: m.readExtension(i)}
	if w.own.IsZero() {
		return w, false
	}
	w.number, w.extension, w.name = callfmt.Key(w.own), extensionOf(m.exchange, w.own), m.readName(i)
	if strings.EqualFold(t.Column("tech").Code(i), "virtual") {
		if box := (mailbox{w.extension, w.number, w.name}); !voicemail {
			m.virtual.add(t.Row(i))
		} else if m.plan.Entity(w.own) == nil && !slices.Contains(m.mailboxes, box) {
			m.mailboxes = append(m.mailboxes, box)
		}
		return w, false
	}
	if w.usual = w.own.Digits(); number.IsDigits(w.extension) {
		w.usual = w.extension
	} else if written := t.Column("extension").Code(i); number.IsDigits(written) {
		w.usual = written
	}
	w.emergency, w.e164 = m.readPublic(&w, t.Column("emergency_caller")), m.readPublic(&w, t.Column("e164"))
	w.class = readWord(t.Column("class"), i, append(m.classes[:len(m.classes):len(m.classes)], none))
	w.clir = readWord(t.Column("clir"), i, []string{"allowed", "restricted", "permanent"})
	m.readDevice(&w)
	return w, true
}

// readName takes a column headed Name for the one part of a name that has no column of its own, as in
// Name;Vorname, unless it holds the other part already.
func (m *merger) readName(i int) string {
	t := m.table
	name, first, last := t.Column("name").Text(i), t.Column("first_name").Text(i), t.Column("last_name").Text(i)
	has := func(part string) bool {
		return slices.Contains(strings.Fields(strings.ReplaceAll(name, ",", " ")), strings.Fields(part + " .")[0])
	}
	switch {
	case name == "":
	case t.Column("last_name") == nil && !has(first):
		last = name
	case t.Column("first_name") == nil && !has(last):
		first = name
	default:
		return name
	}
	return strings.TrimSpace(first + " " + last)
}

// doubtRowNumbers refuses a column headed No. or the like that counts from 1: it numbers the rows.
func (m *merger) doubtRowNumbers() {
	c := m.table.Column("extension")
	for i := 0; c.IsGuess() && i < m.table.Len(); i++ {
		if n, err := strconv.ParseFloat(c.Code(i), 64); err == nil && (n == 1 || i == 0 && n < 10) {
			c.Ask(i, "the column %s seems to number the rows: say which one holds the extensions, as in --column extension=C", c)
		}
	}
}

// readExtension returns the zero Number after a fault.
func (m *merger) readExtension(i int) number.Number {
	c := m.table.Column("extension")
	n, err := m.ownNumber(c.Code(i))
	if err != nil {
		c.Refuse(i, "%v", err)
	}
	return n
}

// ownNumber returns the number that an extension of the exchange has in the whole network.
func (m *merger) ownNumber(extension string) (number.Number, error) {
	x := m.exchange
	written, err := digitsOnly(strings.TrimPrefix(extension, "x"))
	if err != nil {
		return number.Number{}, err
	}
	n, err := number.Parse(written)
	switch rule := x.DialPlan.Match(written); {
	case err != nil || n.IsZero() || !number.IsDigits(n.Digits()):
		n = number.Number{}
	case n.Kind() != number.Implicit:
	case x.Region != nil:
		n = m.plan.Complete(x.Region.Prefix + written)
	case rule != nil && rule.Means == plan.MeansPublic && rule.Prepend != "": // a short form of a public number
		if r := x.Locale.Dial(rule.Prepend + written[len(rule.Prefix):]); r.Verdict == plan.Whole {
			n = number.New(number.International, r.Head+r.Tail)
		}
	}
	if n.IsZero() || n.Kind() != number.International && (!m.plan.IsComplete(n) || len(n.Digits()) > 15) {
		return number.Number{}, errors.New("an extension is digits: at most 15, with its region's codes")
	}
	return n, nil
}

// readPublic also reads FreePBX's "Name" <number>, and its word for a withheld number.
func (m *merger) readPublic(w *wish, c *sheet.Column) string {
	written := c.Code(w.row)
	if inside := callerID.FindStringSubmatch(written); inside != nil {
		written = strings.TrimSpace(inside[1])
	}
	switch word := strings.ToLower(written); {
	case word == "" || word == none:
		return word
	case word == "hidden" && c.Field == "e164":
		w.hidden = true
		return ""
	case word == w.extension && c.Field == "e164" && word[0] != '+':
		return ""
	}
	n, err := PublicNumber(m.plan, m.exchange, written)
	if tail, marked := cutTail(written); tail != "" && (marked || err != nil || m.exchange.Locale.AreaCode != "") {
		n, err = completeTail(m.plan, m.exchange, tail, marked)
	}
	if err != nil {
		c.Refuse(w.row, "%v", err)
	}
	return n.String()
}

// readWord returns the one of some words that a cell holds in any letter case, or "".
func readWord(c *sheet.Column, i int, words []string) string {
	cell := c.Text(i)
	if cell == "" || slices.Contains(words, cell) {
		return cell
	}
	if at := slices.IndexFunc(words, func(word string) bool { return strings.EqualFold(word, cell) }); at >= 0 {
		return words[at]
	}
	c.Refuse(i, "it must be one of %.300s", strings.Join(words, ", "))
	return ""
}

// readDevice takes the endpoint and dial string from their own columns, or else from FreePBX's tech and dial.
func (m *merger) readDevice(w *wish) {
	t, i := m.table, w.row
	column, dial := t.Column("dial"), t.Column("dial").Code(i)
	if tech := strings.ToUpper(t.Column("tech").Code(i)); dial == "" && (tech == "SIP" || tech == "IAX2") {
		dial = tech + "/" + w.usual
	}
	switch device := deviceShape.FindStringSubmatch(dial); {
	case dial == "":
	case device != nil && strings.EqualFold(device[1], "PJSIP"):
		w.endpoint, w.dialString = device[2], none
	case device != nil:
		w.endpoint = strings.ToUpper(device[1]) + "/" + device[2]
		w.dialString = w.endpoint
	case !dialShape.MatchString(dial):
		column.Refuse(i, "it is not one device, such as PJSIP/201")
	default:
		w.dialString = dial
		m.custom.add(t.Row(i))
	}
	if own := t.Column("dial_string"); own.Text(i) != "" {
		column, w.dialString = own, own.Text(i)
	}
	if holdsPassword(w.dialString) {
		column.Refuse(i, "it holds a password, which a plan never stores: make that an endpoint of the PBX")
	}
	if own := t.Column("endpoint"); own.Code(i) != "" {
		column, w.endpoint = own, own.Code(i)
	}
	if w.endpoint != "" && !endpointShape.MatchString(w.endpoint) {
		cmp.Or(column, t.Column("extension")).Refuse(i, "an endpoint is at most 64 letters, digits and _ - . + /")
	}
}
