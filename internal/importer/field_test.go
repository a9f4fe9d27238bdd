package importer_test

import (
	"bytes"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"pinx/internal/importer"
	"pinx/internal/importer/sheet"
	"pinx/routing"
)

func TestDecksThatSayMoreThanPrices(t *testing.T) {
	for _, c := range []struct {
		file    string
		options importer.DeckOptions
		rates   string
	}{
		{file: "Code,Rate,Status\n44,1,No change\n4470,,Blocked\n33,2,DELETED\n49,3,New\n", rates: "44=1 49=3"},
		{file: "Code,Rate,Comment\n44,1,peak only\n33,2,Code removed\n", rates: "44=1"},
		{file: "Destination,Code,Rate\nUK,44,1\nFrance,33,2\nTotal,2,3\n", rates: "33=2 44=1"},
		{file: "Code,Destination,Rate\n44,Total Mobile,1\n1,Grand total:,1\n", rates: "44=1"},
		{file: "Code,Rate\n44,1.2¢\n33,2 ct\n49,3p\n39,0.04 GBP\n34,$0.05\n32,1e-2\n", rates: "32=0.01 33=0.02 34=0.05 39=0.04 44=0.012 49=0.03"},
		{file: "Code,Rate (cents)\n44,1.2\n", rates: "44=0.012"},
		{"Code,Rate\n336 39,1\n447700-447701,2\n4930 4940,3\n", importer.DeckOptions{Gaps: importer.Join}, "33639=1 447700=2 447701=2 4930=3 4940=3"},
		{"Code,Rate\n201,1\n212555,2\n", importer.DeckOptions{Prepend: "1"}, "1201=1 1212555=2"},
		{file: "Code,Rate\n447700,1\n", rates: "447700=1"},
		{file: "Code,Rate,Effective date,End date\n44,1,ASAP,N/A\n33,2,2020-01-01,-\n", rates: "33=2@2020-01-01 44=1"},
		{file: "Code,Origin,Rate\n43,Non-EEA,0.3\n43,EEA,0.1\n41,US,0.1\n41,CH,0.2\n", rates: "41=0.2 43=0.1"},
		{file: "Destination Prefixes,Origination Prefixes,Price / min\n43,ALL,0.3\n43,\"33, 49\",0.1\n41,ALL,0.3\n41,1,0.5\n", rates: "41=0.3 43=0.1"},
		// The trunk has 49 at 0.005 today.
		{file: "Code,Rate,Effective date\n49,1,2099-01-01\n4930,2,2099-01-01\n33,3,2099-01-01\n", rates: "33=3@2099-01-01 49=0.005 49=1@2099-01-01 4930=2@2099-01-01"},
		{file: "Code,Rate,Effective date\n4930,2,2099-01-01\n33,3,\n", rates: "33=3 4930=0.005 4930=2@2099-01-01"},
	} {
		n := example(t, "")
		report := n.deckWith(c.file, c.options)
		if got := n.rates(); got != c.rates {
			t.Errorf("%q\n got %s\nwant %s\n%s", c.file, got, c.rates, report)
		}
		n.has(n.deckWith(c.file, c.options), "0 added, 0 changed, 0 removed")
	}
	n := example(t, "")
	n.refuses(n.deck,
		[2]string{"Code,Rate\n201,1\n212,2\n", "look North American"},
		[2]string{"Code,Destination,Rate\n201555,\"Newark, NJ\",1\n", "look North American"})
}

func TestMergedCellsCountForEachOfTheirRows(t *testing.T) {
	n, book := example(t, ""), excelize.NewFile()
	for cell, row := range map[string][]any{"A1": {"Rates"}, "A2": {"Name", "Code", "Rate"}, "A3": {"UK", 44, 0.5}, "A4": {nil, 447}, "A5": {"FR", 33, 1}} {
		n.must(book.SetSheetRow("Sheet1", cell, &row))
	}
	for first, last := range map[string]string{"A1": "C1", "A3": "A4", "C3": "C4"} {
		n.must(book.MergeCell("Sheet1", first, last))
	}
	var file bytes.Buffer
	n.must(book.Write(&file))
	n.run(importer.ReadDeck("deck.xlsx", &file, sheet.Options{}, importer.DeckOptions{Trunk: trunk}))
	n.has(n.routes(), "33,FR,1,", "44,UK,0.5,", "447,UK,0.5,")
}

func TestListsAsOfficesKeepThem(t *testing.T) {
	for file, want := range map[string]string{
		"Ext,DID,outboundcid\n410,,+493023125410\n411,+493023125411,+493023125200\n": "410,,410,'+493023125410 411,,411,'+493023125411",
		"Durchwahl;Name;Vorname\n410;Kasse;Haupt\n411;Haupt Lager;Haupt\n":           "410,Haupt_Kasse, 411,Haupt_Lager,",
		"Ext,Name,Surname\n410,Front,Desk\n":                                         "410,Front_Desk,",
		"extension,effective_caller_id_name,description\n410,Front Desk,ground\n":    "410,Front_Desk,",
		"Ext,DDI\n410,610\n411,-611\n412,\u2013612\n":                                "'+493023125610 '+493023125611 '+493023125612",
		"extension,name,voicemail_enable\n410,Desk,no\n,,yes\nTotal,1,\n":            "410,Desk,",
		"No.,Name\n410,Desk\n": "410,Desk,",
	} {
		n := example(t, "")
		n.has(n.berlin(file), "Committed")
		n.has(strings.ReplaceAll(n.phones("berlin"), " ", "_"), strings.Fields(want)...)
	}
	n := example(t, "")
	n.refuses(func(file string) string { return n.list("berlin", file, true) },
		[2]string{"No.,Name,Phone\n1,Desk,201\n2,Lobby,401\n", "seems to number the rows"})
	n.refuses(func(file string) string { return n.list("newyork", file, false) },
		[2]string{"Ext,DID\n2002,310\n", "only the end of a public number"})
}

func TestVoicemailAndDestinations(t *testing.T) {
	n := example(t, `INSERT INTO forwards (number, reason, target, caller) VALUES ('430201', 'busy', '430200', 'external');`)
	const file = `extension,name,tech,voicemail,ringtimer,busy_dest,noanswer_dest,chanunavail_dest
201,Desk,pjsip,default,15,"from-did-direct,410,1",,"ivr-1,s,1"
410,Deputy,pjsip,novm,0,"app-blackhole,busy,1","ext-local,vmu201,1","ext-group,300,1"
411,General,virtual,default,0,,,
`
	n.has(n.berlin(file), "2 added, 1 changed", "row 2: a destination lies in FreePBX's own dialplan", "Committed")
	exported := n.phones("berlin")
	n.has(exported, ",yes,410,none,none,15\n", ",no,busy,service:leave-message 201,300,none\n")
	n.has(n.dump(), "'external'")
	if d := n.call("berlin", "202", "411"); d.Action != routing.Service || d.Argument != "411" {
		t.Errorf("the mailbox alone gives %+v", d)
	}
	n.has(n.berlin(file), "0 added, 0 changed")
	n.has(n.berlin(exported), "0 added, 0 changed")
	n.refuses(n.berlin, [2]string{"extension,busy_dest\n201,499\n", "no extension of the list or the plan"})
	n.has(n.berlin("extension,voicemail,busy_dest\n201,no,none\n"), "1 changed")
	n.has(n.phones("berlin"), ",no,none,none,none,15\n")
}
