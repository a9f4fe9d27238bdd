package cdr_test

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"golang.org/x/text/encoding/unicode"

	"pinx/internal/replay/cdr"
)

var berlin = cdr.Options{Zone: time.FixedZone("", 3600)}

func read(text string, o cdr.Options) (records []cdr.Record, err error) {
	r, err := cdr.NewReader(strings.NewReader(text), o)
	for err == nil {
		var record cdr.Record
		if record, err = r.Next(); err == nil {
			records = append(records, record)
		}
	}
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return records, err
}

func summary(text string, o cdr.Options) string {
	records, err := read(text, o)
	if err != nil {
		return err.Error()
	}
	var lines []string
	for _, r := range records {
		line := fmt.Sprint(r.Start.UTC().Format("01-02 15:04 "), r.Caller, " ", r.Dst, " ", r.DID, " ", r.Channel, " ", r.Answered, " ", r.LinkedID)
		if r.Unreadable {
			line = fmt.Sprint("unreadable ", r.Row)
		}
		lines = append(lines, strings.Join(strings.Fields(line), " "))
	}
	return strings.Join(lines, "\n")
}

func sample(t testing.TB, name string) string {
	t.Helper()
	text, err := os.ReadFile("testdata/" + name + ".csv")
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func TestSamples(t *testing.T) {
	for name, want := range map[string]string{
		"csv":        "01-04 08:00 201 202 PJSIP/201-00000001 true\n01-14 08:02 +493023125200 004940669699 PJSIP/202-00000003 false\n01-25 13:30 201 600 PJSIP/201-00000005 true",
		"freepbx":    "01-04 08:00 04066969900 600 03023125200 PJSIP/carrier-00000001 true 1799049600.1\n01-14 08:02 201 203 PJSIP/201-00000003 false 1799913720.3\n01-25 13:30 201 *43 PJSIP/201-00000005 true 1800883800.5",
		"freeswitch": "01-04 08:00 201 202 true\n01-14 08:02 04066969900 03023125200 false\n01-25 13:30 201 9196 true",
	} {
		text := sample(t, name)
		wide, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(text)
		var packed bytes.Buffer
		w := gzip.NewWriter(&packed)
		_, _ = io.WriteString(w, text)
		w.Close()
		for form, text := range map[string]string{
			"plain": text, "UTF-16": wide, "gzip": packed.String(), "BOM": "\ufeff" + text, "Latin-1": strings.ReplaceAll(text, "ë", "\xeb"),
			"CRLF": strings.ReplaceAll(text, "\n", "\r\n\r\n"), "CR": strings.ReplaceAll(text, "\n", "\r"), "semicolons": strings.ReplaceAll(text, ",", ";"),
			"a line break in a name": strings.ReplaceAll(text, `""Zoë`, "\"\"Zo\në"),
		} {
			if got := summary(text, berlin); got != want {
				t.Errorf("%s, %s: got\n%s\nwant\n%s", name, form, got, want)
			}
		}
	}
}

const (
	head  = `"","201","202","office","","PJSIP/201-1","","Dial","",`
	times = `"2027-01-04 09:00:00","","2027-01-04 09:00:09",9,0,"NO ANSWER","DOCUMENTATION"`
	row   = head + times
	call  = "01-04 08:00 201 202 PJSIP/201-1 false"
)

func TestLayouts(t *testing.T) {
	const fs = `,"201","202","default","2027-01-04 09:00:00","","2027-01-04 09:00:09","9","0","USER_BUSY","a","", "201"`
	for text, want := range map[string]string{
		row:                                     call,
		row + `,"a userfield"`:                  call,
		row + `,"","1799049600.7",3`:            call + " 1799049600.7",
		row + `,"note","","1799049600.7",3`:     call + " 1799049600.7",
		row + `,"1.1","","","x-1799049600.7",3`: call + " x-1799049600.7",
		row + `,"1799053200.1",""`:              "01-04 09:00 201 202 PJSIP/201-1 false", // its unique ID shows UTC
		row + `,"1799051111.1",""`:              call,                                    // and this one shows nothing
		`"","201","202","office","PJSIP/201-1","","Dial","",` + times + `,"","1799049600.1","",7`: call,
		"Dst\tChannel\tCall Date\tSrc\n202\tPJSIP/201-1\t2027-01-04T03:00:00-05:00\t201":          call,
		`"Pat "P""` + fs:                       "01-04 08:00 201 202 false",
		"March\n" + row:                        "unreadable 1\n" + call,
		row + "\n" + head + `"20` + "\n" + row: call + "\nunreadable 2\n" + call,
	} {
		if got := summary(text, berlin); got != want {
			t.Errorf("%s:\ngot  %s\nwant %s", text, got, want)
		}
	}
}

func TestTimes(t *testing.T) {
	for written, want := range map[string]string{
		"2027/1/4 9:00": "01-04 08:00", "04.01.2027 09:00": "01-04 08:00", "1/14/27 12:00:00 AM": "01-13 23:00", "14/1/2027 1:00 PM": "01-14 12:00",
		"2027-01-04 09:00:00.123+00": "01-04 09:00", "04/01/2027 09:00": "row 1: \"04/01/2027 09:00\" could have the day or the month first",
		"2027-02-30 09:00:00": "is no time",
	} {
		if got := summary(strings.Replace(row, "2027-01-04 09:00:00", written, 1), berlin); !strings.Contains(got, want) {
			t.Errorf("%s: got %s, want %s", written, got, want)
		}
	}
	exact := cdr.Options{Zone: berlin.Zone, Exact: true, Dates: "mdy"}
	if got := summary(strings.ReplaceAll(row, "2027-01-04", "01/04/2027")+`,"1799053200.1"`, exact); got != call {
		t.Errorf("with options: got %s", got)
	}
}

func TestRefusals(t *testing.T) {
	for text, want := range map[string]string{
		"extension,name\n201,Pat\n":      "it holds no call records that are known",
		strings.Repeat("a\n", 100) + row: "it holds no call records that are known",
		"\n":                             "it holds no calls",
		"PK\x03\x04":                     "it is a workbook",
		row + "\n" + strings.Repeat("a", cdr.MaxRow+1):  "row 2 is longer than 16 KiB",
		strings.Replace(row, `"202"`, "4.94067E+11", 1): "row 1: a spreadsheet has rounded the number",
	} {
		if got := summary(text, berlin); !strings.Contains(got, want) {
			t.Errorf("%.60q: got %s, want %s", text, got, want)
		}
	}
}

func gathered(records []cdr.Record) (calls [][]int) {
	g := cdr.Gatherer{Done: func(rows []cdr.Record) {
		calls = append(calls, nil)
		for _, r := range rows {
			calls[len(calls)-1] = append(calls[len(calls)-1], r.Row)
		}
	}}
	for _, r := range records {
		g.Add(r)
	}
	g.Flush()
	return calls
}

func TestGatherer(t *testing.T) {
	at := func(row, second int, channel, dst, linked string) cdr.Record {
		start := time.Unix(int64(second), 0)
		return cdr.Record{Row: row, Start: start, End: start.Add(10 * time.Second), Channel: channel, DstChannel: dst, LinkedID: linked}
	}
	got := gathered([]cdr.Record{
		at(1, 1, "Local/201@x-01;2", "PJSIP/201-02", ""),
		at(2, 10, "PJSIP/a-01", "PJSIP/202-03", ""),
		at(3, 0, "PJSIP/a-01", "Local/201@x-01;1", ""),
		at(4, 9000, "PJSIP/a-01", "", ""), // after a restart
		at(5, 900, "PJSIP/b-01", "", "1.1"),
		at(6, 100, "PJSIP/c-01", "", "1.1"),
	})
	if want := "[[3 1 2] [4] [6 5]]"; fmt.Sprint(got) != want {
		t.Errorf("got %v, want %s", got, want)
	}
}

// FuzzRead holds that each row that is read comes out in exactly one call.
func FuzzRead(f *testing.F) {
	for _, name := range []string{"csv", "freepbx", "freeswitch"} {
		f.Add(sample(f, name))
	}
	f.Fuzz(func(t *testing.T, text string) {
		records, _ := read(text, berlin)
		var want []int
		for _, r := range records {
			want = append(want, r.Row)
		}
		if got := slices.Sorted(slices.Values(slices.Concat(gathered(records)...))); !slices.Equal(got, want) {
			t.Errorf("the calls have the rows %v, and the file %v", got, want)
		}
	})
}
