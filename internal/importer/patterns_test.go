package importer_test

import (
	"fmt"
	"io"
	"strings"
	"testing"

	"pinx/internal/importer"
	"pinx/internal/importer/sheet"
	"pinx/plan"
	"pinx/store"
)

func (n network) patternsWith(file string, columns map[string]string, means plan.Meaning, replace bool) string {
	options := importer.PatternOptions{Exchange: at("newyork"), Means: means, Replace: replace}
	return n.run(importer.ReadPatterns("route.csv", strings.NewReader(file), sheet.Options{Columns: columns}, options))
}

func (n network) patterns(file string) string {
	return n.patternsWith(file, nil, plan.MeansPublic, false)
}

func (n network) rules(means plan.Meaning) string {
	return n.view(func(tx *store.Tx, w io.Writer) error {
		return importer.ExportPatterns(n.Context(), tx, at("newyork"), means, w)
	})
}

func TestPatternsWithAnyHeaderOrNone(t *testing.T) {
	for _, file := range []string{
		"prepend,prefix,\"match pattern\",callerid\n1212,,NXXXXXX,\n,7,1NXXNXXXXXX,\n",
		"CallerID;Match Pattern;PREFIX;Prepend\n;_nxxxxxx;;1212\n;1nxxnxxxxxx;7;\n",
		"1212,,NXXXXXX,\n\n,7,1NXXNXXXXXX,\n",
		"Outbound route\n1212,,NXXXXXX\n,7,1NXXNXXXXXX\n",
	} {
		n := example(t, "")
		n.has(n.patterns(file), "2 added", "Committed")
		for dialled, want := range map[string]string{"5550123": "+12125550123", "712025550100": "+12025550100"} {
			if got := n.call("newyork", "2001", dialled).Destination.String(); got != want {
				t.Errorf("%q: %s reaches %q, want %s", file, dialled, got, want)
			}
		}
	}
}

func TestNotesSayWhereFreePBXDiffers(t *testing.T) {
	n := example(t, "")
	n.has(n.patterns("1212,,NXXXXXX,\n1202,,555XXXX,\n,,1NXXNXXXXXX,\n,,1800NXXXXXX,\n1212555,,XXXX,\n1646,,NXXXXXX,\n,+,1.,\n1234#,6,1NXXNXXXXXX,\n"),
		"row 1: FreePBX makes 12125552222 of 5552222 by this row, but here row 2 is more specific, and makes it 12025552222",
		"row 5: FreePBX makes 12125552222 of 2222 by this row, but here the plan's local rule with pattern [2-5]XXX",
		"!row 3:", "!row 4:", "row 6: the prefix and pattern come again", "row 7: a number that is dialled with +",
		"row 8: with its prepend, the pattern makes no number")
}

func TestPatternsReplaceOnlyTheirOwnKind(t *testing.T) {
	n := example(t, "")
	n.has(n.patternsWith(",[67],X.,\n", nil, plan.MeansPublic, true), "2 added, 0 changed, 1 removed", "Committed")
	n.has(n.patterns("1,6,x.,\n"), "0 added, 1 changed")
	n.has(n.dump(), "!('us', '9'", "('us', '8'", "('us', '6', 'X.', '1'")
	n.has(n.patternsWith(",,933,\n911,999,,\n", nil, plan.MeansEmergency, false), "2 added", "Committed")
	if d := n.call("newyork", "2001", "999"); !d.Emergency || d.Destination.Digits() != "911" {
		t.Errorf("999 is no call to 911: %+v", d)
	}
	n.has(n.patternsWith(n.rules(plan.MeansEmergency), nil, plan.MeansEmergency, true), "2 unchanged", "nothing to change")
	n.has(n.patternsWith(",,9X1,\n", nil, plan.MeansEmergency, false), "must come to one number")
}

func TestAnExchangeWithNoDialPlanGetsOne(t *testing.T) {
	n := example(t, "UPDATE exchanges SET dial_plan = NULL WHERE name = 'newyork';")
	n.has(n.patterns("1NXXNXXXXXX\n"), "dial_plans: 1 added", "Committed")
}

func TestFaultyPatternsChangeNothing(t *testing.T) {
	n := example(t, "")
	var many strings.Builder
	for i := range 51 {
		fmt.Fprintf(&many, ",%dXX,X.,\n", 100+i)
	}
	n.refuses(n.patterns,
		[2]string{",,NXXXXXX,\n,,1.X,\n", `cell C2 (pattern) holds "1.X": . and ! must come last`},
		[2]string{",,NXXQ,\n,,1X.,\n", "row 1 is neither a title nor a whole row"},
		[2]string{",XXX,X.,\n", "between 1 and 100 strings"},
		[2]string{"ww9,,X.,\n", "cell A1 (prepend)"},
		[2]string{"1.01E+06,,X.,\n", "a spreadsheet has rounded it"},
		[2]string{",,X.,\n1,,,\n", "needs a match pattern or a prefix"},
		[2]string{",,011.,2001\n", "--column callerid=none"},
		[2]string{",8,X.,\n", "has this rule with the meaning level2"},
		[2]string{"9,X.\n", "--column prefix=A"},
		[2]string{many.String(), "more than 5000 rules"})
	n.has(n.patternsWith(",,011.,2001\n", map[string]string{"callerid": "none"}, plan.MeansPublic, false), "1 added")
}

func TestExportedPatternsComeBackTheSame(t *testing.T) {
	first := example(t, `INSERT INTO dial_rules (dial_plan, prefix, pattern, prepend, means) VALUES
		('us', '', '_nxxxxxx', '+1212', 'public'), ('us', '', '555XXXX', '', 'public'), ('us', '*1', '', '2025550100', 'public');`).rules(plan.MeansPublic)
	n := example(t, "")
	if n.has(n.patterns(first), "3 added", "!but here row"); n.rules(plan.MeansPublic) != first {
		t.Errorf("got\n%swant\n%s", n.rules(plan.MeansPublic), first)
	}
}
