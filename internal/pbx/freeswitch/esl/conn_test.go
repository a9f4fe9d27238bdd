package esl_test

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"slices"
	"strings"
	"syscall"
	"testing"
	"testing/iotest"

	"pinx/internal/pbx/freeswitch/esl"
)

const (
	connected = "Unique-ID: a\nCaller-Caller-ID-Number: %2B442079460999\nContent-Type: command/reply\nReply-Text: %2BOK%0A\n\n"
	accepted  = "Content-Type: command/reply\nReply-Text: +OK\n\n"
)

// peer plays FreeSWITCH, and keeps each write.
type peer struct {
	io.Reader
	writes []string
}

func (p *peer) Write(b []byte) (int, error) {
	p.writes = append(p.writes, string(b))
	return len(b), nil
}

func frame(contentType, body string) string {
	return fmt.Sprintf("Content-Length: %d\nContent-Type: %s\n\n%s", len(body), contentType, body)
}

func event(headers string) string { return frame("text/event-plain", headers+"\n\n") }

// everything keeps each header that it is offered.
type everything map[string]*string

func (e everything) field(name []byte) *string {
	e[string(name)] = new(string)
	return e[string(name)]
}

// session returns the channel's data and every event, and the error that ended them.
func session(r io.Reader) (frames []map[string]string, err error) {
	headers := everything{}
	conn, err := esl.Connect(&peer{Reader: r}, headers.field)
	if err != nil {
		return nil, err
	}
	defer conn.Release()
	for ; err == nil; err = conn.Event(headers.field) {
		values := map[string]string{}
		for name, value := range headers {
			values[name] = *value
		}
		frames = append(frames, values)
		clear(headers)
	}
	return frames, err
}

func TestFramesDoNotDependOnReads(t *testing.T) {
	stream := connected + accepted + event("Event-Name: ONE") + frame("api/response", "Event-Name: NONE\n\n") +
		frame("text/disconnect-notice", "Lingering.\n") + event("Event-Name: TWO\nContent-Length: 8\n\nName: no")
	want := []map[string]string{
		{"Unique-ID": "a", "Caller-Caller-ID-Number": "+442079460999"},
		{"Event-Name": "ONE"},
		{"Event-Name": "TWO", "Content-Length": "8"},
	}
	readers := map[string]io.Reader{
		"all in one read":   strings.NewReader(stream),
		"one byte per read": iotest.OneByteReader(strings.NewReader(stream)),
		"EOF with the data": iotest.DataErrReader(strings.NewReader(stream)),
	}
	for i := range len(stream) {
		readers[fmt.Sprint("split at ", i)] = io.MultiReader(strings.NewReader(stream[:i]), strings.NewReader(stream[i:]))
	}
	for name, r := range readers {
		if got, err := session(r); !errors.Is(err, io.EOF) || !slices.EqualFunc(got, want, maps.Equal) {
			t.Errorf("%s: got %q and %v, want %q and EOF", name, got, err, want)
		}
	}
}

func TestBadSessions(t *testing.T) {
	for _, tt := range []struct {
		name, stream string
		then, want   error
	}{
		{"a probe of the port", "", io.EOF, io.EOF},
		{"a probe that resets", "", syscall.ECONNRESET, io.EOF},
		{"a silent peer", "", os.ErrDeadlineExceeded, os.ErrDeadlineExceeded},
		{"cut off in the headers", connected[:20], io.EOF, io.ErrUnexpectedEOF},
		{"cut off in a body", connected + event("Event-Name: ONE")[:55], io.EOF, io.ErrUnexpectedEOF},
		{"Asterisk", "agi_network: yes\nagi_request: agi://127.0.0.1\n\n", io.EOF, esl.ErrNotESL},
		{"an inbound socket", "Content-Type: auth/request\n\n", io.EOF, esl.ErrNotESL},
		{"a content type inside a value", "Name: Content-Type: command/reply\n\n", io.EOF, esl.ErrNotESL},
		{"a negative length", connected + "Content-Length: -1\n\n", io.EOF, esl.ErrNotESL},
		{"a length that is no number", connected + "Content-Length: ten\n\n", io.EOF, esl.ErrNotESL},
		{"a body past the limit", fmt.Sprintf("Content-Length: %d\n\n", esl.MaxFrame), io.EOF, esl.ErrTooLong},
		{"a length past any limit", "Content-Length: 99999999999999999999\n\n", io.EOF, esl.ErrTooLong},
		{"a refused command", connected + "Content-Type: command/reply\nReply-Text: -ERR no\n\n", io.EOF, esl.ErrRefused},
	} {
		if _, err := session(io.MultiReader(strings.NewReader(tt.stream), iotest.ErrReader(tt.then))); !errors.Is(err, tt.want) {
			t.Errorf("%s: got %v, want %v", tt.name, err, tt.want)
		}
	}
}

func TestLargestFrame(t *testing.T) {
	for size, want := range map[int]error{esl.MaxFrame: io.EOF, esl.MaxFrame + 1: esl.ErrTooLong} {
		stream := "Padding: " + strings.Repeat("x", size-len("Padding: \n"+connected)) + "\n" + connected
		if _, err := session(strings.NewReader(stream)); !errors.Is(err, want) {
			t.Errorf("a frame of %d bytes: got %v, want %v", size, err, want)
		}
	}
}

func TestLimitIsOnEachFrame(t *testing.T) {
	const events = 100
	got, err := session(strings.NewReader(connected + strings.Repeat(event("Name: "+strings.Repeat("x", 10_000)), events)))
	if !errors.Is(err, io.EOF) || len(got) != 1+events {
		t.Errorf("got %d frames and %v, want %d and EOF", len(got), err, 1+events)
	}
}

func TestEndlessLineIsRefusedEarly(t *testing.T) {
	flood := strings.NewReader(strings.Repeat("x", 8*esl.MaxFrame))
	if _, err := session(flood); !errors.Is(err, esl.ErrTooLong) {
		t.Errorf("got %v, want %v", err, esl.ErrTooLong)
	}
	if read := flood.Size() - int64(flood.Len()); read > esl.MaxFrame {
		t.Errorf("read %d bytes before refusing", read)
	}
}

// A caller chooses the names of some variables, and most values.
func TestCallerCannotForgeALength(t *testing.T) {
	forged := "variable_sip_h_X-Content-Length: 20\nContent-Length-X: 20\nName: Content-Length: 20\n"
	got, err := session(strings.NewReader(forged + connected + event("Event-Name: ONE")))
	if !errors.Is(err, io.EOF) || len(got) != 2 || got[1]["Event-Name"] != "ONE" {
		t.Errorf("got %q and %v, want the channel and one event", got, err)
	}
}

func TestNothingOutlastsASession(t *testing.T) {
	conn, err := esl.Connect(&peer{Reader: strings.NewReader(connected + event("Event-Name: UNREAD"))}, everything{}.field)
	if err != nil {
		t.Fatal(err)
	}
	conn.Command("unsent\n")
	conn.Release()

	next := &peer{Reader: strings.NewReader("")}
	if _, err := esl.Connect(next, everything{}.field); !errors.Is(err, io.EOF) || !slices.Equal(next.writes, []string{"connect\n\n"}) {
		t.Errorf("the next session wrote %q and got %v, want connect and EOF", next.writes, err)
	}
}

func FuzzSession(f *testing.F) {
	f.Add([]byte(connected + accepted + event("Event-Name: ONE\nName: %0A%0A%zz%4")))
	f.Add([]byte(connected + "Content-Length: 3\nContent-Type: text/event-plain\n\n\n\n\n\n\n:"))
	f.Add([]byte("Content-Length: 0\nContent-Type: command/reply\n\nReply-Text: -ERR\n\n"))
	f.Fuzz(func(t *testing.T, stream []byte) {
		whole, wholeErr := session(bytes.NewReader(stream))
		pieces, piecesErr := session(iotest.OneByteReader(bytes.NewReader(stream)))
		if !slices.EqualFunc(whole, pieces, maps.Equal) || wholeErr.Error() != piecesErr.Error() {
			t.Errorf("one read gives %q and %v; a byte at a time gives %q and %v", whole, wholeErr, pieces, piecesErr)
		}
	})
}
