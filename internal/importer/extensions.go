package importer

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"pinx/internal/callfmt"
	"pinx/internal/importer/sheet"
	"pinx/number"
	"pinx/plan"
)

// MaxExtensions is the most rows that a list of extensions may have.
const MaxExtensions = 100_000

// ExtensionOptions say where a list of extensions goes.
type ExtensionOptions struct {
	Exchange Chooser
	// Class is for each new phone that the list gives none. Empty takes the exchange's commonest.
	Class string
	// Replace removes the exchange's phones that the list lacks.
	Replace bool
}

// Extensions is a list of phones. Applied, it adds them to an exchange or brings them up to date.
type Extensions struct {
	ExtensionOptions
	table *sheet.Table
}

// ReadExtensions reads a spreadsheet or an export of FreePBX's Bulk Handler. The name is for messages.
func ReadExtensions(name string, r io.Reader, file sheet.Options, options ExtensionOptions) (*Extensions, error) {
	t, err := sheet.Read(name, r, extensionsLayout, file)
	if err != nil {
		return nil, err
	}
	return &Extensions{options, t}, nil
}

// merger works out what a list of extensions makes of an exchange's phones.
type merger struct {
	*Extensions
	plan     *plan.Plan
	exchange *plan.Exchange
	classes  []string

	old      []phone
	byNumber map[string][]*phone // the old ones
	kept     map[*phone]bool     // the old ones that a row stands for
	names    map[string]bool     // of all accesses

	mailboxes []mailbox // that the plan lacks

	virtual, strayMailbox, unread, custom, repeated, shared tally
}

func (e *Extensions) apply(db *database, report *Report) error {
	p, x, err := db.exchange(e.Exchange)
	if err != nil {
		return err
	}
	m := newMerger(e, db, p, x)
	switch {
	case db.err != nil:
		return db.err
	case e.Class != "" && !slices.Contains(m.classes, e.Class):
		return fmt.Errorf("the plan has no class %.64q: it has %.300s", e.Class, cmp.Or(strings.Join(m.classes, ", "), "none"))
	case e.Replace && e.table.Len() == 0:
		return fmt.Errorf("%s: it has no extensions, and would leave exchange %s with no phone", e.table.Name, x.Name)
	}
	if m.doubtRowNumbers(); e.table.Err() != nil {
		return e.table.Err()
	}
	wishes := m.readRows()
	m.settlePublicNumbers(wishes)
	before := m.match(wishes)
	after := m.merge(before, wishes)
	m.virtual.note(e.table, "a virtual extension has no phone, and was passed over")
	m.strayMailbox.note(e.table, "the row is for a mailbox alone, which stays in the PBX, and was passed over")
	m.unread.note(e.table, "a destination lies in FreePBX's own dialplan, and was left out: make it a service, and add a row to forwards")
	m.custom.note(e.table, "the PBX dials this phone by the file's dial string, and the plan has no say in where that leads")
	m.repeated.note(e.table, "a phone comes again on the same terms, and counts once")
	m.shared.note(e.table, "the public number is also another's, so it was left out: such a phone shows its own number, or else the trunk's default_caller")
	if err := e.table.Err(); err != nil {
		return err
	}
	if err := m.write(db, wishes, before, after, report); err != nil {
		return err
	}
	return report.describe(e.table)
}

func newMerger(e *Extensions, db *database, p *plan.Plan, x *plan.Exchange) *merger {
	m := &merger{
		Extensions: e, plan: p, exchange: x, classes: db.column(`SELECT name FROM classes ORDER BY name`), old: db.phones(x),
		byNumber: map[string][]*phone{}, kept: map[*phone]bool{}, names: map[string]bool{},
	}
	for i, old := range m.old {
		m.byNumber[old.number] = append(m.byNumber[old.number], &m.old[i])
	}
	for _, name := range db.column(`SELECT name FROM accesses`) {
		m.names[name] = true
	}
	return m
}

// readRows lets an extension come again only with another endpoint.
func (m *merger) readRows() (wishes []wish) {
	c, first, seen := m.table.Column("extension"), map[string]wish{}, map[[2]string]wish{}
	for i := range m.table.Len() {
		w, ok := m.readRow(i)
		if !ok {
			continue
		}
		key := [2]string{w.number, w.endpoint}
		twin, again := seen[key]
		sibling, shares := first[w.number]
		switch {
		case again && twin.phone == w.phone && twin.hidden == w.hidden:
			m.repeated.add(m.table.Row(i))
			continue
		case again || shares && (w.name != sibling.name || w.e164 != sibling.e164 || w.endpoint == "" || sibling.endpoint == ""):
			c.Refuse(i, "row %d has the same extension: delete one, or let them differ in their endpoints only", m.table.Row(sibling.row))
			continue
		case !shares:
			first[w.number] = w
		}
		if why := m.obstacle(w); why != "" {
			c.Refuse(i, "%s", why)
			continue
		}
		seen[key], wishes = w, append(wishes, w)
	}
	return wishes
}

// obstacle says why a number cannot be given a phone, or returns "".
func (m *merger) obstacle(w wish) string {
	switch e := m.plan.Entity(w.own); {
	case e == nil || len(m.byNumber[w.number]) > 0:
		return ""
	case e.Exchange != m.exchange:
		return "the plan has that number at exchange " + e.Exchange.Name
	case e.Number != w.own || len(e.Accesses)+len(e.Members) > 0 || e.Service != "" || e.SecondStage != "":
		return "the plan has that number for a group, a service or another phone"
	}
	return ""
}

// settlePublicNumbers drops each public number that is its phone's already, or cannot be. In FreePBX
// many phones show the main number, while here a public number also rings its owner.
func (m *merger) settlePublicNumbers(wishes []wish) {
	claims, asked := map[string]map[string]bool{}, map[string]string{}
	for _, w := range wishes {
		if claims[w.e164] == nil {
			claims[w.e164] = map[string]bool{}
		}
		claims[w.e164][w.number], asked[w.number] = true, w.e164
	}
	for i := range wishes {
		w := &wishes[i]
		digits, ok := strings.CutPrefix(w.e164, "+")
		if !ok {
			continue
		}
		owner, ranged := m.owner(digits, asked)
		switch {
		case owner == w.number && ranged:
			w.e164 = none
		case owner == w.number:
			w.e164 = ""
		case owner != "" || len(claims[w.e164]) > 1:
			w.e164 = ""
			m.shared.add(m.table.Row(w.row))
		}
	}
}

// owner returns the number that keeps a public one once the list's numbers have what they ask for,
// and whether only a DDI range gives it that.
func (m *merger) owner(digits string, asked map[string]string) (key string, ranged bool) {
	public := number.New(number.International, digits)
	if e := m.plan.Entity(public); e != nil {
		key = callfmt.Key(e.Number)
		wanted, listed := asked[key]
		phones := m.byNumber[key]
		leaves := wanted != "" && wanted != public.String() || m.Replace && !listed
		if len(phones) == 0 || phones[0].e164 != public.String() || !leaves {
			return key, false
		}
	}
	key = m.plan.PrivateFor(digits).Digits()
	if wanted, listed := asked[key]; listed && (wanted == public.String() || wanted == "" && len(m.byNumber[key]) == 0) {
		return key, true
	}
	return "", false
}

// match returns the old phone of each row, or nil: the one with its endpoint, or else another with its number.
func (m *merger) match(wishes []wish) []*phone {
	before := make([]*phone, len(wishes))
	for _, exact := range []bool{true, false} {
		for i, w := range wishes {
			for _, old := range m.byNumber[w.number] {
				if before[i] == nil && !m.kept[old] && (!exact || old.endpoint == cmp.Or(w.endpoint, w.usual)) {
					before[i], m.kept[old] = old, true
				}
			}
		}
	}
	return before
}

// merge returns the phone that each row comes to.
func (m *merger) merge(before []*phone, wishes []wish) []phone {
	class := cmp.Or(m.Class, commonest(m.old, func(p phone) string { return p.class }))
	after, free := make([]phone, len(wishes)), map[string]bool{}
	for i := range m.old {
		free[m.old[i].endpoint] = m.Replace && !m.kept[&m.old[i]]
	}
	listed := map[string]bool{}
	for _, w := range wishes {
		listed[w.number] = true
	}
	for _, b := range m.mailboxes {
		listed[b.number] = true
	}
	rows := map[string]int{} // by endpoint
	for i, w := range wishes {
		p := phone{extension: w.extension, number: w.number, endpoint: w.usual, class: class, clir: "allowed"}
		if before[i] != nil {
			p = *before[i]
		} else {
			m.introduce(&p, w)
		}
		p.name, p.endpoint, p.clir = cmp.Or(w.name, p.name), cmp.Or(w.endpoint, p.endpoint), cmp.Or(w.clir, p.clir)
		p.e164, p.emergency = setting(w.e164, p.e164), setting(w.emergency, p.emergency)
		p.class, p.dialString = setting(w.class, p.class), setting(w.dialString, p.dialString)
		p.handling = m.readHandling(&w, p.handling, listed)
		if w.hidden && p.clir == "allowed" {
			p.clir = "restricted"
		}

		c := m.table.Column("extension")
		if row := rows[p.endpoint]; row > 0 {
			c.Refuse(w.row, "it has the same endpoint as row %d", row)
		} else if l := m.exchange.Line(p.endpoint); l != nil && l.Name != p.access && !free[p.endpoint] || l != nil && l.Trunk != nil {
			c.Refuse(w.row, "its endpoint is that of %s: give it another in a column headed endpoint", l.Name)
		}
		after[i], rows[p.endpoint] = p, m.table.Row(w.row)
	}
	return after
}

// introduce names a new phone's access, and gives it what the plan has for its number.
func (m *merger) introduce(p *phone, w wish) {
	stem := m.exchange.Name + "-" + w.usual
	p.access = stem
	for n := 2; m.names[p.access]; n++ {
		p.access = fmt.Sprintf("%s-%d", stem, n)
	}
	m.names[p.access] = true
	if siblings := m.byNumber[p.number]; len(siblings) > 0 {
		p.name, p.e164, p.handling = siblings[0].name, siblings[0].e164, siblings[0].handling
	} else if e := m.plan.Entity(w.own); e != nil {
		p.handling = handlingOf(e)
		if p.name = e.Name; e.E164 != m.plan.PublicFor(p.number) {
			p.e164 = e.E164.String()
		}
	}
}

func setting(wished, old string) string {
	if wished == none {
		return ""
	}
	return cmp.Or(wished, old)
}

// write removes phones first, since their endpoints may be wanted, and their numbers last.
func (m *merger) write(db *database, wishes []wish, before []*phone, after []phone, report *Report) error {
	var removed []*phone
	for i := range m.old {
		if old := &m.old[i]; m.Replace && !m.kept[old] && count(report, old, nil) {
			removed = append(removed, old)
			if err := db.writePhone(m.exchange, old, nil); err != nil {
				return err
			}
		}
	}
	for i := range after {
		if report.progress(i, len(after)); !count(report, before[i], &after[i]) {
			continue
		}
		if err := db.writePhone(m.exchange, before[i], &after[i]); err != nil {
			return err
		}
		var was handling
		if e := m.plan.Entity(wishes[i].own); e != nil {
			was = handlingOf(e)
		}
		db.writeHandling(after[i].number, was, after[i].handling)
	}
	if err := m.writeMailboxes(db, report); err != nil {
		return err
	}
	for _, old := range removed {
		if err := db.dropNumber(old); err != nil {
			return err
		}
	}
	return nil
}
