// Package cdr reads the call records of Asterisk, FreePBX and FreeSWITCH as a stream.
//
// Most such files have no header, and their columns change when an option is switched on, so each
// row's layout is told by where its times are.
package cdr

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"pinx/internal/importer/sheet"
)

// MaxRow is the length of the longest row, in bytes. A file may have any number of rows.
const MaxRow = 16 << 10

// maxStrange is how many rows that are no call records may come before the first that is.
const maxStrange = 50

// Record is one row. Its fields have Asterisk's meanings, and are empty where the layout lacks them.
type Record struct {
	Row int // from 1
	// Unreadable says that the row is no call record. Only Row is then set.
	Unreadable bool

	Start, End time.Time
	Clock      Clock

	Caller   string
	Dst, DID string // where the call ended up in the dialplan, and FreePBX's note of what was called
	Context  string
	Account  string

	Channel, DstChannel string
	App                 string
	Data                string // the application's arguments. They may hold a password: never show them
	Gateway             string

	Answered bool
	Status   string // Asterisk's disposition, or FreeSWITCH's hangup cause
	Switch   bool   // the row is FreeSWITCH's

	ID, LinkedID, PeerID string

	size int // of the line, which the fields keep in memory
}

// Options settle what a file leaves open.
type Options struct {
	// Zone is that of times which name none. If Exact is false, a row's unique ID may say otherwise.
	Zone  *time.Location
	Exact bool
	Dates sheet.DateOrder
}

// Reader reads the rows of one file.
type Reader struct {
	options Options
	lines   *bufio.Scanner
	row     int
	ahead   []string // lines that were read to close a quote, and did not

	separator byte    // 0 until a row has shown it
	header    *layout // nil if the file has none
	records   int
	strange   int // rows that were none
	cells     []string
}

// NewReader starts on a file, which may be compressed by gzip.
func NewReader(r io.Reader, o Options) (*Reader, error) {
	in := bufio.NewReader(r)
	head, _ := in.Peek(4) // a failure comes up again when it is read
	switch r = in; {
	case bytes.HasPrefix(head, []byte("\x1f\x8b")):
		plain, err := gzip.NewReader(in)
		if err != nil {
			return nil, err
		}
		r = plain
	case bytes.HasPrefix(head, []byte("PK\x03\x04")), bytes.HasPrefix(head, []byte("\xd0\xcf\x11\xe0")):
		return nil, errors.New("it is a workbook or a zip file: give the PBX's own file, or save it as CSV")
	}
	lines := bufio.NewScanner(sheet.Stream(r))
	lines.Buffer(make([]byte, MaxRow), MaxRow)
	lines.Split(scanLines)
	return &Reader{options: o, lines: lines}, nil
}

// scanLines takes any of the three line endings.
func scanLines(data []byte, atEOF bool) (int, []byte, error) {
	line := data
	if end := bytes.IndexByte(data, '\n'); end >= 0 {
		line = data[:end]
	}
	if end := bytes.IndexByte(line, '\r'); end >= 0 && end < len(line)-1 && line[end+1] != '\r' {
		return end + 1, line[:end], nil
	}
	return bufio.ScanLines(data, atEOF)
}

// Next returns the next row that is neither a header nor empty, and io.EOF after the last.
func (r *Reader) Next() (Record, error) {
	for {
		line, ok := r.line()
		if !ok {
			return Record{}, r.end()
		}
		if r.row++; strings.Trim(line, ",;|\"\t\r \x1a") == "" || strings.HasPrefix(line, "sep=") {
			continue
		}
		l := r.fit(line)
		switch {
		case l == isHeader:
			continue
		case l != nil:
			r.records++
			return r.record(l)
		case r.separator == 0 && r.strange == maxStrange:
			return Record{}, errStrange
		}
		r.strange++
		return Record{Row: r.row, Unreadable: true}, nil
	}
}

var errStrange = errors.New("it holds no call records that are known: those of Asterisk's cdr_csv and cdr_custom, FreePBX's download and " +
	"FreeSWITCH's mod_cdr_csv are, and so is any CSV file with a header that names calldate, dst and channel, if its times are like 2027-01-31 09:00:00")

func (r *Reader) line() (string, bool) {
	if len(r.ahead) > 0 {
		line := r.ahead[0]
		r.ahead = r.ahead[1:]
		return line, true
	}
	ok := r.lines.Scan()
	return r.lines.Text(), ok
}

func (r *Reader) end() error {
	switch err := r.lines.Err(); {
	case errors.Is(err, bufio.ErrTooLong):
		return fmt.Errorf("row %d is longer than %d KiB", r.row+len(r.ahead)+1, MaxRow>>10)
	case err != nil:
		return err
	case r.records == 0 && r.strange > 0:
		return errStrange
	case r.records == 0: // it must not pass for a month without a difference
		return errors.New("it holds no calls")
	}
	return io.EOF
}

// fit cuts a line into cells and returns their layout, or nil.
func (r *Reader) fit(line string) *layout {
	for _, separator := range []byte(",;\t|") {
		if r.separator != 0 && separator != r.separator {
			continue
		}
		if l := r.fitAt(line, separator); l != nil {
			r.separator = separator
			return l
		}
	}
	return nil
}

// maxBreaks is how many line breaks the cells of a row may hold.
const maxBreaks = 3

func (r *Reader) fitAt(line string, separator byte) *layout {
	l, closed := r.cut(line, separator)
	if l == nil && separator == ',' && strings.HasPrefix(line, `"`) { // FreeSWITCH does not escape a name's quotes
		r.cells = strings.Split(strings.ReplaceAll(strings.Trim(line, `"`), `", "`, `","`), `","`)
		if r.header == nil && freeswitch.fits(r.cells) {
			return &freeswitch
		}
	}
	// A quote that is open may hold a line break, or the row may have been cut short by a crash.
	for n := 0; l == nil && !closed && n < maxBreaks; n++ {
		if n == len(r.ahead) {
			if !r.lines.Scan() {
				break
			}
			r.ahead = append(r.ahead, r.lines.Text())
		}
		if alone, _ := r.cut(r.ahead[n], separator); alone != nil {
			break
		}
		line += " " + r.ahead[n]
		if l, closed = r.cut(line, separator); l != nil {
			r.ahead, r.row = slices.Delete(r.ahead, 0, n+1), r.row+n+1
		}
	}
	return l
}

func (r *Reader) cut(line string, separator byte) (l *layout, closed bool) {
	if r.cells, closed = split(r.cells[:0], line, separator); !closed {
		return nil, false
	}
	return r.layout(), true
}

// split appends the cells of a line, and reports whether its last quote is closed. A quote that
// neither is doubled nor ends its cell is text.
func split(cells []string, line string, separator byte) (_ []string, closed bool) {
	for more := true; more; {
		var cell string
		if rest, quoted := strings.CutPrefix(strings.TrimLeft(line, " "), `"`); quoted {
			end := closingQuote(rest, separator)
			if end < 0 {
				return cells, false
			}
			cell = rest[:end] // doubled quotes stay: only names have them, and no name is read
			_, line, more = strings.Cut(rest[end:], string(separator))
		} else {
			cell, line, more = strings.Cut(line, string(separator))
		}
		cells = append(cells, strings.TrimSpace(cell))
	}
	return cells, true
}

func closingQuote(text string, separator byte) int {
	for at := 0; ; at++ {
		next := strings.IndexByte(text[at:], '"')
		if next < 0 {
			return -1
		}
		at += next
		if strings.HasPrefix(text[at+1:], `"`) {
			at++
		} else if after := strings.TrimLeft(text[at+1:], " \r"); after == "" || after[0] == separator {
			return at
		}
	}
}
