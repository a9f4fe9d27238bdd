package importer

import (
	"cmp"
	"context"
	"fmt"
	"io"

	"pinx/internal/importer/sheet"
	"pinx/number"
	"pinx/plan"
	"pinx/store"
)

// MaxPatterns is the most rows that a file of dial patterns may have, and the most rules that they may come to.
const MaxPatterns = 5000

// PatternOptions say where dial patterns go, and what they are for.
type PatternOptions struct {
	Exchange Chooser
	Means    plan.Meaning
	// Replace removes the other rules with that meaning.
	Replace bool
}

// Patterns is the dial patterns of one of FreePBX's outbound routes. Applied, it adds them to the
// rules of an exchange's dial plan.
type Patterns struct {
	PatternOptions
	table *sheet.Table
	rules []rule          // in the file's order
	rows  map[ruleKey]int // the index of each rule's row

	international tally
}

// rule is a row of dial_rules.
type rule struct {
	prefix, pattern, prepend string
	means                    plan.Meaning
	target                   string
}

// ruleKey is equal for rules that differ in nothing but the spelling of their patterns.
type ruleKey struct{ prefix, pattern string }

func ruleOf(r *plan.Rule) rule { return rule{r.Prefix, r.Pattern, r.Prepend, r.Means, r.Target} }

func (r rule) key() ruleKey {
	pattern, _ := plan.ParsePattern(r.pattern) // every rule has been parsed before
	return ruleKey{r.prefix, fmt.Sprint(pattern)}
}

func (r rule) what() string { return terms("prefix", r.prefix, "pattern", r.pattern) }

func (r rule) terms() string {
	return terms("means", string(r.means), "prepend", r.prepend, "target", r.target)
}

// ReadPatterns reads FreePBX's dial patterns. The name is for messages.
func ReadPatterns(name string, r io.Reader, file sheet.Options, options PatternOptions) (*Patterns, error) {
	t, err := sheet.Read(name, r, patternsLayout, file)
	if err != nil {
		return nil, err
	}
	p := &Patterns{PatternOptions: options, table: t, rows: map[ruleKey]int{}}
	var repeated tally
	for i := range t.Len() {
		for _, r := range p.readRow(i) {
			if _, again := p.rows[r.key()]; again {
				repeated.add(t.Row(i))
				continue
			}
			p.rules, p.rows[r.key()] = append(p.rules, r), i
		}
		if len(p.rules) > MaxPatterns {
			return nil, fmt.Errorf("%s: by row %d it comes to more than %d rules", name, t.Row(i), MaxPatterns)
		}
	}
	repeated.note(t, "the prefix and pattern come again, and only the first counts, as in FreePBX")
	p.international.note(t, "a number that is dialled with + needs no rule, so this was passed over")
	return p, t.Err()
}

func (p *Patterns) apply(db *database, report *Report) error {
	before, x, err := db.exchange(p.Exchange)
	if err != nil {
		return err
	}
	if p.Replace && len(p.rules) == 0 {
		return fmt.Errorf("%s: it has no patterns, and would leave exchange %s with no %s rule", p.table.Name, x.Name, p.Means)
	}
	name := p.dialPlan(db, before, x)
	old := map[ruleKey]*rule{}
	for _, compiled := range x.DialPlan.Rules() {
		r := ruleOf(compiled)
		old[r.key()] = cmp.Or(old[r.key()], &r)
		if _, listed := p.rows[r.key()]; p.Replace && !listed && r.means == p.Means && count(report, &r, nil) {
			db.exec(`DELETE FROM dial_rules WHERE dial_plan = ? AND prefix = ? AND pattern = ?`, name, r.prefix, r.pattern)
		}
	}
	for i, r := range p.rules {
		report.progress(i, len(p.rules))
		p.write(db, name, old[r.key()], r, report)
	}
	if err := cmp.Or(db.err, p.table.Err()); err != nil {
		return err
	}
	if _, x, err = db.exchange(p.Exchange); err != nil {
		return err
	}
	p.noteOrder(x.DialPlan)
	p.notePrepends(x)
	return report.describe(p.table)
}

// dialPlan returns the name of an exchange's dial plan, and gives it one if it has none.
func (p *Patterns) dialPlan(db *database, all *plan.Plan, x *plan.Exchange) string {
	if x.DialPlan == nil {
		db.exec(`INSERT INTO dial_plans (name) VALUES (?)`, x.Name)
		db.exec(`UPDATE exchanges SET dial_plan = name WHERE name = ?`, x.Name)
		if db.err != nil {
			db.err = fmt.Errorf("exchange %s has no dial plan, and one with its name cannot be made: %w", x.Name, db.err)
		}
		return x.Name
	}
	for _, other := range all.Exchanges {
		if other != x && other.DialPlan == x.DialPlan {
			p.table.Notef("exchange %s has the same dial plan, %s, and so the same rules", other.Name, x.DialPlan.Name)
		}
	}
	return x.DialPlan.Name
}

func (p *Patterns) write(db *database, dialPlan string, old *rule, r rule, report *Report) {
	if old != nil {
		r.pattern = old.pattern
	}
	args := []any{dialPlan, r.prefix, r.pattern, r.prepend, string(r.means), r.target}
	switch {
	case old != nil && old.means != r.means:
		cmp.Or(p.table.Column("pattern"), p.table.Column("prefix")).Refuse(p.rows[r.key()],
			"dial plan %s has this rule with the meaning %s: delete it there, or this row", dialPlan, old.means)
	case !count(report, old, &r):
	case old == nil:
		db.exec(`INSERT INTO dial_rules (dial_plan, prefix, pattern, prepend, means, target) VALUES (?, ?, ?, ?, ?, nullif(?, ''))`, args...)
	default:
		db.exec(`UPDATE dial_rules SET prepend = ?4, means = ?5, target = nullif(?6, '') WHERE dial_plan = ?1 AND prefix = ?2 AND pattern = ?3`, args...)
	}
}

// ExportPatterns writes an exchange's rules with one meaning as FreePBX's dial patterns. The most
// specific come first, so that taking the first match gives the same result.
func ExportPatterns(ctx context.Context, tx *store.Tx, choose Chooser, means plan.Meaning, w io.Writer) error {
	_, x, err := open(ctx, tx).exchange(choose)
	if err != nil {
		return err
	}
	out := sheet.NewWriter(w, "prepend", "prefix", "match pattern", "callerid")
	for _, r := range x.DialPlan.Rules() {
		switch pattern := plainPattern(r.Pattern); {
		case r.Means != means:
		case means == plan.MeansEmergency && r.Prepend+pattern != r.Target && number.IsDigits(pattern):
			out.Row(r.Target, r.Prefix+pattern, "", "")
		case means == plan.MeansEmergency && r.Prepend+pattern != r.Target:
			return fmt.Errorf("the emergency rule with %s has a wildcard, and no dial pattern can say that", r)
		default:
			out.Row(r.Prepend, r.Prefix, pattern, "")
		}
	}
	return out.Flush()
}
