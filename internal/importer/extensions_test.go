package importer_test

import (
	"io"
	"os"
	"strings"
	"testing"

	"pinx/internal/importer"
	"pinx/internal/importer/sheet"
	"pinx/store"
)

func (n network) list(exchange, file string, replace bool) string {
	options := importer.ExtensionOptions{Exchange: at(exchange), Replace: replace}
	return n.run(importer.ReadExtensions("list.csv", strings.NewReader(file), sheet.Options{}, options))
}

func (n network) berlin(file string) string { return n.list("berlin", file, false) }

func (n network) phones(exchange string) string {
	return n.view(func(tx *store.Tx, w io.Writer) error {
		return importer.ExportExtensions(n.Context(), tx, at(exchange), w)
	})
}

const bulkHeader = "Extension,password,NAME,outboundcid,tech,dial,emergency_cid,secret,voicemail_vmpwd\n"

func TestBulkHandlerGivesPhonesThatWork(t *testing.T) {
	n := example(t, "")
	report := n.berlin(bulkHeader + `201,,"O'Neil, Pat","""Pat"" <030 23125201>",pjsip,PJSIP/201,,hush1,77001
410,hush2,Sam,493023125410,pjsip,PJSIP/sam,3023125300,hush3,77002
411,,Kim,hidden,sip,,,hush4,77003
412,,Queue,,virtual,,,hush5,77004
413,,Roamer,413,custom,Local/413@roaming,,hush6,77005
`)
	n.has(report, "3 added, 1 changed, 0 removed, 0 unchanged.", "row 5: a virtual extension", "row 6: the PBX dials", "Committed", "!hush", "!77002")
	n.has(n.phones("berlin"), `201,"O'Neil, Pat",201,'+493023125201,,staff,allowed,`, "410,Sam,sam,'+493023125410,'+493023125300,staff,allowed,\n",
		"411,Kim,SIP/411,,,staff,restricted,SIP/411", "!412", "413,Roamer,413,,,staff,allowed,Local/413@roaming")
	if d := n.call("berlin", "carrier-a", "+493023125410"); len(d.Legs) != 1 || d.Legs[0].Via != "sam" {
		t.Errorf("the public number does not ring the new phone: %+v", d)
	}
	if d := n.call("berlin", "sam", "112"); d.Location.String() != "+493023125300" {
		t.Errorf("the emergency identity is %s", d.Location)
	}
	stored, err := os.ReadFile(n.path)
	if n.must(err); strings.Contains(string(stored), "hush") || strings.Contains(string(stored), "77002") {
		t.Error("the plan's file holds a secret")
	}
}

func TestSecretsStayOutOfMessages(t *testing.T) {
	n := example(t, "")
	for file, message := range map[string]string{
		"extension,name,secret,class\n410,hush,staff\n":      "row 2 has 3 cells",
		"extension,outboundcid,secret\n410,hush,\n":          "cell B2 (e164)",
		"name,secret,extension\nSam,,hush\n":                 "cell C2 (extension)",
		"extension,dial\n410,IAX2/sam:hush@example.org/41\n": "it holds a password",
		"410,hush\n": "no column is headed",
	} {
		n.has(n.berlin(file), message, "!hush")
	}
	file := sheet.Options{Columns: map[string]string{"name": "B"}}
	n.has(n.run(importer.ReadExtensions("f", strings.NewReader("extension,SIP Secret\n410,hush\n"), file, importer.ExtensionOptions{})),
		"cell B1 heads a column of secrets")
}

func TestAPublicNumberStaysWithOneOwner(t *testing.T) {
	n := example(t, "")
	n.has(n.berlin("ext,outboundcid\n200,03023125200\n410,03023125200\n411,03023125411\n412,03023125411\n413,03023125210\n210,\n414,03023125414\n"),
		"rows 3, 4, 5, 6: the public number is also another's", "Committed")
	n.has(n.berlin("ext,did\n414,none\n410,03023125414\n"), "2 changed", "!Note", "Committed")
	n.has(n.phones("berlin"), "200,Reception,reception,'+493023125200", "210,,210,'+493023125210", "410,,410,'+493023125414", "411,,411,,", "414,,414,,")
}

func TestWhatAListLeavesOutStays(t *testing.T) {
	n := example(t, "")
	before := n.dump()
	n.has(n.list("munich", "Durchwahl;Name;outboundcid\n201;;hidden\n201;;hidden\n", false), "0 changed, 0 removed, 1 unchanged", "row 3: a phone comes again")
	if n.dump() != before {
		t.Error("the plan has changed")
	}
	n.has(n.berlin("Ext.,First name,Last name,Class of service\n401,Pat,O'Neil,STAFF\n"), `endpoint lobby, name "Pat O'Neil", class "staff"`)
}

func TestReplacingRemovesPhonesButNoGroup(t *testing.T) {
	n := example(t, "")
	n.has(n.list("berlin", "extension,endpoint\n200,\n202,202\n202,soft\n410,lobby\n", true), "2 added, 0 changed, 3 removed, 2 unchanged.", "Committed")
	n.has(n.dump(), "!'430201'", "!'430401'", "('430300', 'ber-202'", "('430202', 'berlin-202'", "'430500'")
	n.refuses(func(file string) string { return n.list("newyork", file, true) },
		[2]string{"extension\n2002\n", `number "12001" is not in numbers`},
		[2]string{"extension\n", "would leave exchange newyork with no phone"})
}

func TestFaultyListsChangeNothing(t *testing.T) {
	n := example(t, "")
	n.refuses(n.berlin,
		[2]string{"extension,name\n410,Sam\n410,Kim\n", "cell A3 (extension): row 2 has the same extension"},
		[2]string{"extension,endpoint\n410,a\n411,a\n", "the same endpoint as row 2"},
		[2]string{"extension,endpoint\n410,carrier-a\n", "its endpoint is that of ber-main"},
		[2]string{"extension,endpoint\n410,a&b\n", "cell B2 (endpoint)"},
		[2]string{"extension,dial\n410,PJSIP/a&PJSIP/b\n", "cell B2 (dial)"},
		[2]string{"extension\n410\n300\n", "for a group, a service or another phone"},
		[2]string{"extension\nlevel2:420201\n", "at exchange london"},
		[2]string{"extension\n1234567890123\n", "at most 15"},
		[2]string{"extension,class\n410,boss\n", "one of internal, staff, none"},
		[2]string{"extension,did\n410,4.93E+11\n", "a spreadsheet has rounded it"},
		[2]string{"extension,did\n410,23125410\n", "with or without its country or area code"},
		[2]string{"extension,emergency_cid\n410,+12125550100\n", "Refused"})
}

func TestExportedPhonesComeBackTheSame(t *testing.T) {
	source := example(t, `UPDATE numbers SET name = '@Pat' WHERE number = '430201';
		INSERT INTO numbers (number, exchange) VALUES ('+493023125777', 'berlin');
		INSERT INTO accesses (name, exchange, default_number, dial_string, emergency_caller) VALUES
			('soft', 'berlin', '430201', 'PJSIP/soft/sip:{number}@example.org', '+493023125300'), ('fax', 'berlin', '+493023125777', NULL, NULL);`)
	first := source.phones("berlin")
	source.has(source.berlin(first), "0 added, 0 changed, 0 removed, 7 unchanged.", "nothing to change")
	target := example(t, "")
	if target.has(target.list("berlin", first, true), "2 added, 1 changed", "Committed"); target.phones("berlin") != first {
		t.Errorf("got\n%swant\n%s", target.phones("berlin"), first)
	}
}

func TestExtensionsWithoutAPrivateNumberingPlan(t *testing.T) {
	n := example(t, "")
	n.path += "2"
	n.must(store.Create(t.Context(), n.path, `INSERT INTO dial_plans VALUES ('us');
		INSERT INTO dial_rules (dial_plan, pattern, prepend, means) VALUES ('us', '1XX', '+12125550', 'public'), ('us', '2XX', '', 'local');
		INSERT INTO exchanges (name, country, dial_plan, emergency_caller) VALUES ('shop', 'US', 'us', '+12125550100');
		INSERT INTO trunks (name, exchange) VALUES ('carrier', 'shop');
		INSERT INTO routes (trunk, plan) VALUES ('carrier', 'emergency');`))
	n.has(n.list("shop", "extension\n101\n201\n", false), "Committed")
	for from, to := range map[string]string{"101": "201", "201": "101"} {
		if d := n.call("shop", from, to); len(d.Legs) != 1 || d.Legs[0].Via != to {
			t.Errorf("%s cannot call %s: %+v", from, to, d)
		}
	}
	n.has(n.list("shop", n.phones("shop"), true), "2 unchanged")
}
