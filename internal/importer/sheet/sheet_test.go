package sheet_test

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"pinx/internal/importer/sheet"
	"pinx/internal/lazyregexp"
)

var layout = sheet.Layout{MaxRows: 5, Fields: []sheet.Field{
	{Name: "code", Key: true, Shape: lazyregexp.New(`^\d+$`), Headings: []string{`prefix`}},
	{Name: "name", Vague: `place`, Headings: []string{`name`}},
	{Name: "cost", Headings: []string{`rate`, `price`}},
	{Name: "day", Headings: []string{`date`}},
}}

// read returns a file's rows in one line, or its error.
func read(file string, options sheet.Options) string {
	t, err := sheet.Read("f", strings.NewReader(file), layout, options)
	if err != nil {
		return err.Error()
	}
	var rows []string
	costs, days := t.Column("cost").Decimals(), t.Column("day").Dates()
	for i := range t.Len() {
		rows = append(rows, fmt.Sprintf("%s %s %v %s", t.Column("code").Code(i), t.Column("name").Text(i), costs(i), days(i)))
	}
	if err := t.Err(); err != nil {
		return err.Error()
	}
	return strings.Join(rows, "|")
}

func encoded(t *testing.T, e encoding.Encoding, text string) string {
	t.Helper()
	file, err := e.NewEncoder().String(text)
	if err != nil {
		t.Fatal(err)
	}
	return file
}

// workbook has a sheet for each grid of cells.
func workbook(t *testing.T, sheets ...[][]any) string {
	t.Helper()
	book := excelize.NewFile()
	for i, rows := range sheets {
		name := fmt.Sprint("Sheet", i+1)
		_, err := book.NewSheet(name)
		for row := 0; row < len(rows) && err == nil; row++ {
			err = book.SetSheetRow(name, fmt.Sprint("A", row+1), &rows[row])
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	file, err := book.WriteToBuffer()
	if err != nil {
		t.Fatal(err)
	}
	return file.String()
}

const (
	clean     = "code,name,cost,day\n4989,München,0.05,2027-01-16\n44,UK,1.5,2027-02-01\n"
	cleanRows = "4989 München 0.05 2027-01-16|44 UK 1.5 2027-02-01"
)

var cleanSheet = [][]any{{"Rates"}, {}, {"Prefix", "Name", "Rate", "Date"}, {4989, "München", 0.05, 46403}, {"44", "UK", "1.5", "2027-02-01"}}

func TestUntidyFilesReadLikeACleanOne(t *testing.T) {
	for name, file := range map[string]string{
		"clean":              clean,
		"byte-order mark":    "\ufeff" + clean,
		"UTF-16":             encoded(t, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), clean),
		"UTF-16, unmarked":   encoded(t, unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), clean),
		"UTF-32":             encoded(t, utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), clean),
		"Windows-1252":       encoded(t, charmap.Windows1252, clean),
		"decomposed":         strings.ReplaceAll(clean, "ü", "u\u0308"),
		"CR LF":              strings.ReplaceAll(clean, "\n", "\r\n"),
		"CR":                 strings.ReplaceAll(clean, "\n", "\r"),
		"tabs":               strings.ReplaceAll(clean, ",", "\t"),
		"padding":            strings.ReplaceAll(clean, ",", " ,\u00a0"),
		"no last line end":   strings.TrimSpace(clean),
		"Excel's hint":       "sep=~\n" + strings.ReplaceAll(clean, ",", "~"),
		"empty rows":         strings.ReplaceAll(clean, "\n", "\n\n,,,\n"),
		"titles and remarks": "Our rates, for you\nValid from January\n\n" + clean + "\nAll prices are net\n",
		"a repeated header":  strings.Replace(clean, "44,", "code,name,cost,day\n44,", 1),
		"German":             "CODE;Name;Rate (EUR);Date\n4989;München;0,05 €;16.01.2027\n44;UK;1,50;01.02.2027\n",
		"American":           "Date,Place,Price,x,Prefix\n1/16/27 12:00 AM,München,$0.05,,\"4989\"\n2/1/27,UK,1.5,,'44\n",
		"months by name":     "code,name,cost,day\n=\"4989\",München,5E-2,\"Jan 16th, 2027\"\n44,UK,1.5,01-Feb-27\n",
		"xlsx":               workbook(t, [][]any{{"Terms"}, {"Pay at once"}}, cleanSheet),
	} {
		if got := read(file, sheet.Options{}); got != cleanRows {
			t.Errorf("%s: got %s", name, got)
		}
	}
}

func TestWhatIsAmbiguousNamesItsCellAndTheFlagSettlesIt(t *testing.T) {
	for _, c := range []struct {
		file, message string
		options       sheet.Options
		rows          string
	}{
		{"code,day\n\n44,01/02/2027\n", `cell B3 (day) holds "01/02/2027": it could be 2027-02-01 or 2027-01-02: give --date-order`,
			sheet.Options{Dates: sheet.MDY}, "44  0 2027-01-02"},
		{"code\tcost\n44\t1,234\n", "cell B2 (cost) holds \"1,234\": its comma could mark decimals or thousands",
			sheet.Options{Decimal: sheet.Comma}, "44  1.234 "},
		{"code,rate,Rate\n44,1,2\n", "cells B1 and C1 both head a column that could be the cost",
			sheet.Options{Columns: map[string]string{"cost": "C"}}, "44  2 "},
		{encoded(t, charmap.Windows1251, "code,name\n7,Москва\n"), "cell B2 (name)",
			sheet.Options{Encoding: "windows-1251"}, "7 Москва 0 "},
		{workbook(t, cleanSheet, cleanSheet), "choose one with --sheet", sheet.Options{Sheet: "sheet2"}, cleanRows},
		{"44 0.5\n", "--column code=A", sheet.Options{Separator: " ", Columns: map[string]string{"code": "1", "cost": "b"}}, "44  0.5 "},
		{"1,2\ncode,cost\n44,3\n", "row 1 looks like data", sheet.Options{SkipRows: 1}, "44  3 "},
	} {
		if got := read(c.file, sheet.Options{}); !strings.Contains(got, c.message) {
			t.Errorf("got %s, want %s", got, c.message)
		}
		if got := read(c.file, c.options); got != c.rows {
			t.Errorf("with %+v: got %q, want %q", c.options, got, c.rows)
		}
	}
}

func TestFaultyFilesAreRefused(t *testing.T) {
	for _, c := range [][2]string{
		{"", "it is empty"},
		{"code,name\n44,\"UK\n49,DE\n", "cell B2 opens a quote that is not closed"},
		{"code,cost\n44,0.5\n49,0,5\n", "row 3 has 3 cells"},
		{"code,cost\n44,free\n49,NaN\n", "2 faults"},
		{"code,day\n44,2027-02-30\n", "cell B2 (day) holds \"2027-02-30\": it is no date"},
		{"code,day\n44,16/01/2027\n49,01/17/2027\n", "cell B3 (day)"},
		{"code,name\n44,a\x1fb\n", "control character"},
		{"code,name\n44,UK\n\nEurope\n49,DE\n", "row 4 has only one cell"},
		{"code\n" + strings.Repeat("44\n", 6), "more than 5 rows"},
		{"code" + strings.Repeat(",a", sheet.MaxColumns), "more than 500 columns"},
		{"code,name\n44," + strings.Repeat("a", sheet.MaxCell+1), "longer than 64 KiB"},
		{"\xd0\xcf\x11\xe0", "old .xls workbook"},
		{"PK\x03\x04 cut short", "cannot be read as xlsx"},
		{"SQLite format 3\x00 and so on, for a while", "it is not text"},
	} {
		if got := read(c[0], sheet.Options{}); !strings.Contains(got, c[1]) {
			t.Errorf("%.40q: got %.200s, want %s", c[0], got, c[1])
		}
	}
}

func TestALargeFileIsRefusedUnread(t *testing.T) {
	f, err := os.Create(filepath.Join(t.TempDir(), "sparse"))
	if err != nil {
		t.Fatal(err)
	}
	defer f.Close()
	if err := f.Truncate(sheet.MaxBytes + 1); err != nil {
		t.Fatal(err)
	}
	if _, err := sheet.Read("f", f, layout, sheet.Options{}); err == nil || !strings.Contains(err.Error(), "larger than 256 MiB") {
		t.Errorf("got %v", err)
	}
}

func TestFlagsTakeOnlyTheirWords(t *testing.T) {
	var o sheet.Options
	for word, set := range map[string]func(string) error{"CP850": o.Encoding.Set, "tab": o.Separator.Set, "Comma": o.Decimal.Set, "YMD": o.Dates.Set} {
		if set("other") == nil || set(word) != nil {
			t.Errorf("want %s taken, and other refused", word)
		}
	}
	if got := read("code\tname\tcost\tday\n44\t\x81\t1,234\t27/01/02\n", o); got != "44 ü 1.234 2027-01-02" {
		t.Errorf("got %s", got)
	}
}

func FuzzWrittenCellsAreSafeAndComeBack(f *testing.F) {
	for _, cell := range []string{"=1+1", "+44", "-1", "@SUM(A1)", "\t=1", "'a", "'1", `="1"`, `O'Neil, "Pat"`, "a\nb", "a;b;c;d"} {
		f.Add(cell)
	}
	f.Fuzz(func(t *testing.T, cell string) {
		first := written(t, cell)
		_, row, _ := strings.Cut(first, "\n1,")
		if start := strings.TrimPrefix(row, `"`); strings.ContainsAny(start[:1], "=+-@\t\r") {
			t.Fatalf("%q can be a formula", row)
		}
		back, err := sheet.Read("f", strings.NewReader(first), layout, sheet.Options{Encoding: "utf-8"})
		if err != nil {
			t.Skip(err) // it is no text
		}
		text := back.Column("name").Text(0)
		if plain := lazyregexp.New(`^[!-~]([ -~\n]*[!-~])?$`); plain.MatchString(cell) && text != cell {
			t.Errorf("%q came back as %q", cell, text)
		}
	})
}

func written(t *testing.T, cell string) string {
	t.Helper()
	var file strings.Builder
	w := sheet.NewWriter(&file, "code", "name")
	w.Row("1", cell)
	if err := w.Flush(); err != nil {
		t.Fatal(err)
	}
	return file.String()
}

func FuzzRead(f *testing.F) {
	f.Add(clean)
	f.Add("sep=;\nx\ncode;day\n\"4\"4;1 May 27")
	f.Fuzz(func(t *testing.T, file string) {
		got, err := sheet.Read("f", strings.NewReader(file), layout, sheet.Options{})
		if err != nil {
			return
		}
		got.Column("cost").Decimals()
		got.Column("day").Dates()
		var rows []int
		for i := range got.Len() {
			rows = append(rows, got.Row(i))
		}
		if !slices.IsSorted(rows) || len(rows) > layout.MaxRows || got.Column("code") == nil {
			t.Errorf("rows %v of columns %v", rows, got.Columns)
		}
	})
}
