package asterisk_test

import (
	"bytes"
	"io"
	"testing"

	"pinx/internal/pbx/asterisk"
	"pinx/internal/pbx/asterisk/agi/agitest"
)

// replay answers as the stand-in once did, at no cost but for putting the new mark in.
type replay struct {
	bytes.Buffer
	environment []byte
	values      [][]byte
}

func markOf(line []byte) []byte {
	return line[bytes.IndexByte(line, '<') : bytes.IndexByte(line, '>')+1]
}

func (r *replay) Write(command []byte) (int, error) {
	if bytes.HasPrefix(command, []byte("SET")) {
		r.WriteString("200 result=1\n")
		return len(command), nil
	}
	for i, value := range r.values {
		if i > 0 {
			r.Buffer.Write(markOf(command))
		}
		r.Buffer.Write(value)
	}
	return len(command), nil
}

// BenchmarkServe is the router's work on one question, with logging and without the socket.
func BenchmarkServe(b *testing.B) {
	responder := berlin(b, "")
	for name, digits := range map[string]string{"internal": "201", "outbound": "004066969123"} {
		pbx := agitest.Start(dials("PJSIP/202", digits, header("From"), `"Sales" <sip:202@pbx>;tag=1`, "CHANNEL(pjsip,request_uri)", "sip:"+digits+"@pbx"))
		var heard bytes.Buffer
		if err := asterisk.Serve(conn{io.TeeReader(pbx, &heard), pbx}, responder); err != nil {
			b.Fatal(err)
		}
		lines := bytes.SplitAfter(heard.Bytes(), []byte("\n"))
		reply := lines[len(lines)-3]
		r := &replay{environment: bytes.Join(lines[:len(lines)-3], nil), values: bytes.Split(reply, markOf(reply))}
		b.Run(name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				r.Buffer.Write(r.environment)
				if err := asterisk.Serve(r, responder); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
