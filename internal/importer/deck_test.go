package importer_test

import (
	"fmt"
	"io"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"pinx/internal/edit"
	"pinx/internal/importer"
	"pinx/internal/importer/sheet"
	"pinx/store"
)

const trunk = "ber-cheap"

func (n network) deckWith(file string, options importer.DeckOptions) string {
	options.Trunk = trunk
	return n.run(importer.ReadDeck("deck.csv", strings.NewReader(file), sheet.Options{}, options))
}

func (n network) deck(file string) string { return n.deckWith(file, importer.DeckOptions{}) }

func (n network) routes() string {
	return n.view(func(tx *store.Tx, w io.Writer) error { return importer.ExportRoutes(n.Context(), tx, trunk, w) })
}

// rates returns each of the trunk's prefixes with its cost and any first day.
func (n network) rates() string {
	var rates []string
	for _, line := range strings.Split(strings.TrimSpace(n.routes()), "\n")[1:] {
		cells := strings.Split(line, ",")
		rates = append(rates, strings.TrimSuffix(cells[0]+"="+cells[2]+"@"+cells[6], "@"))
	}
	return strings.Join(rates, " ")
}

func TestDecksAsCarriersWriteThem(t *testing.T) {
	n := example(t, "")
	for _, c := range []struct {
		file    string
		options importer.DeckOptions
		rates   string
	}{
		{file: `"Target Pattern Name","Prefix","Per minute charge","Connection charge","Charge period"` + "\nUK,+44,0.01,0.5,60\n", rates: "44=0.01"},
		{file: "code,duration,increment,interrate,intrarate,ijrate,effective_date\n1212555,6,6,0.002,0.003,0.004,8/16/2022\n", rates: "1212555=0.002@2022-08-16"},
		{file: "44,United Kingdom,0.01,60\n4930,Berlin,0.02,1\n", rates: "44=0.01 4930=0.02"},
		{file: "Preisliste\n\nZiel;Vorwahl;Preis\nBerlin;004930;0,02\n", rates: "4930=0.02"},
		{file: "prefix,rate\n\"4420, 4421;4422\",1\n4930-4932,2\n+33 1,3\n", rates: "331=3 4420=1 4421=1 4422=1 4930=2 4931=2 4932=2"},
		{file: "Country Code,Area Code,Rate\n44,,1\n44,\"71-72,75\",2\n39,02,3\n", rates: "3902=3 44=1 4471=2 4472=2 4475=2"},
		{file: "NPA,NXX,Rate\n212,555,1\n", rates: "1212555=1"},
		{file: "prefix,rate,effective\n44,1,2020-01-01\n44,2,2099-01-01\n44.0,1,2020-01-01\n", rates: "44=1@2020-01-01 44=2@2099-01-01"},
		{file: "44.0,0.5\n4.93E+02,0.25\n", rates: "44=0.5 493=0.25"},
		{file: "prefix,rate\n*,0.00000001\n", rates: "*=0.00000001"},
		{"prefix,rate\n020,1\n+33,2\n", importer.DeckOptions{Strip: "0", Prepend: "44"}, "33=2 4420=1"},
		{"prefix,rate\n44 20,1\n", importer.DeckOptions{Gaps: importer.Join}, "4420=1"},
		{"prefix,rate\n44 20,1\n", importer.DeckOptions{Gaps: importer.Split}, "20=1 44=1"},
	} {
		report := n.deckWith(c.file, c.options)
		if got := n.rates(); got != c.rates {
			t.Errorf("%q: got %s, want %s\n%s", c.file, got, c.rates, report)
		}
	}
}

func TestADeckIsCountedAndRoutedBy(t *testing.T) {
	n := example(t, "INSERT INTO routes (trunk, plan) VALUES ('ber-cheap', 'short');")
	n.has(n.deck("prefix,rate\n49,0.005\n\n4917,0.001\n\n33,0.02\n"), "Rows in deck.csv: 3,", "1 added, 1 changed, 1 removed, 1 unchanged.",
		"+33: cost 0.02, priority 2", "(was: cost 0.09, priority 2)", "Committed")
	if d := n.call("berlin", "201", "001713920045"); len(d.Legs) != 2 || d.Legs[0].Via != "carrier-b" {
		t.Errorf("the cheaper rate is not used: %+v", d)
	}
	n.has(n.dump(), "('ber-cheap', 'short'")
	n.has(n.deckWith("prefix,rate,effective\n49,1,2099-01-01\n", importer.DeckOptions{Priority: new(uint16(7))}),
		"cost 1, priority 7", "row 2: the prefix has only a future rate")
}

func TestFaultyDecksChangeNothing(t *testing.T) {
	n := example(t, "")
	n.refuses(n.deck,
		[2]string{"prefix,rate\n44,1\n4.47E+11,1\n", `cell A3 (prefix) holds "4.47E+11": a spreadsheet has rounded it`},
		[2]string{"prefix,rate\n44,1\n44,2\n", "but cost 1, priority 0 in row 2"},
		[2]string{"prefix,rate\n44,\n", "cell B2 (cost) is empty"},
		[2]string{"prefix,rate\n44,-1\n", "from 0 to 1000000"},
		[2]string{"prefix,rate\n,1\n", "every route needs a prefix"},
		[2]string{"prefix,rate\n44');--,1\n", "it is not digits"},
		[2]string{"prefix,rate\n020,1\n", "no country code starts with 0"},
		[2]string{"prefix;rate\n44.000;1\n", "--gaps"},
		[2]string{"prefix,rate\n44 20,1\n", "--gaps"},
		[2]string{"prefix,rate\n4400000-4499999,1\n", "more than 10000 prefixes"},
		[2]string{"prefix,rate\n123456789012345678,1\n", "more than 17 digits"},
		[2]string{"code,interrate\n212555,1\n", "--prepend 1"},
		[2]string{"cc,area code,rate\n44,020,1\n", "national prefix 0"},
		[2]string{"prefix,rate,priority\n44,1,high\n", "cell C2 (priority)"},
		[2]string{"prefix,rate,schedule\n44,1,nights\n", "no such schedule"},
		[2]string{"prefix,rate,valid_from,valid_to\n44,1,2027-02-01,2027-01-01\n", "ends before it starts"},
		[2]string{"prefix,name\n44,UK\n", "--column cost=none"},
		[2]string{"44,20,0.5\n", "2 look like prefixes"},
		[2]string{"prefix,rate\n", "it has no rates"})
}

const oddRoutes = `INSERT INTO schedules VALUES ('it''s night');
	UPDATE exchanges SET time_zone = 'UTC';
	INSERT INTO schedule_windows (schedule) VALUES ('it''s night');
	INSERT INTO routes (trunk, prefix, cost, weight, schedule, valid_from, valid_to, name) VALUES
		('ber-cheap', '', 0.123456789012, 3, 'it''s night', '', '', '=cmd|'' /C calc''!A0'),
		('ber-cheap', '0', 1.234, 0, 'always', '2020-01-01', '2099-12-31', ''),
		('ber-cheap', '225', 1000000, 0, 'always', '', '', 'Côte d''Ivoire, "mobile"');`

func TestExportedRoutesComeBackTheSame(t *testing.T) {
	n := example(t, oddRoutes)
	first := n.routes()
	n.has(first, ",'=cmd")
	n.has(n.deck(first), "0 added, 0 changed, 0 removed, 6 unchanged.")
	n.has(n.deck("prefix,rate\n7,1\n"), "6 removed")
	if n.has(n.deck(first), "6 added"); n.routes() != first {
		t.Errorf("got\n%swant\n%s", n.routes(), first)
	}
}

// bigDeck has some of the prefixes of a block, at rates that differ with the seed.
func bigDeck(rows int, seed uint64) string {
	random := rand.New(rand.NewPCG(seed, 0))
	var b strings.Builder
	b.WriteString("code,name,rate,effective_date\n")
	for _, i := range random.Perm(rows * 6 / 5)[:rows] {
		fmt.Fprintf(&b, "%d,Place %d,0.%05d,8/16/2022\n", 1200000+i, i%977, random.IntN(10000))
	}
	return b.String()
}

func TestADeckCanBeRolledBack(t *testing.T) {
	n := example(t, oddRoutes)
	before := n.dump()
	n.has(n.deck(bigDeck(20_500, 1)), "routes: 20500 added, 6 removed", "Committed")
	n.has(n.deck("prefix,rate,name,date\n1200001,9,O'Neil,2022-08-16\n"), "Committed")
	result, err := edit.Rollback(t.Context(), n.path, 1, edit.Options{Now: time.Now()})
	if n.must(err); result.Status != edit.Committed || n.dump() != before {
		t.Errorf("the plan is not as it was:\n%s", result)
	}
}

// BenchmarkImportDeck does all that `planctl import routes` does: it reads, writes, checks and commits.
// A deck that replaces another changes nearly every rate, and a sixth of the prefixes.
func BenchmarkImportDeck(b *testing.B) {
	const rows = 250_000
	for _, c := range []struct{ name, earlier string }{{"new", "prefix,rate\n1,1\n"}, {"replacing", bigDeck(rows, 1)}} {
		b.Run(c.name, func(b *testing.B) {
			deck := bigDeck(rows, 2)
			for b.Loop() {
				b.StopTimer()
				n := example(b, "")
				n.has(n.deck(c.earlier), "Committed")
				b.StartTimer()
				n.has(n.deck(deck), "Rows in deck.csv: 250000,", "Committed")
			}
		})
	}
}
