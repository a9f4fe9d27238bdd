package sheet

import (
	"bufio"
	"bytes"
	"io"

	"golang.org/x/text/transform"
)

// Decode returns a text file that is no table as UTF-8, and whether Windows-1252 had to be assumed.
func Decode(data []byte, name Encoding) (text string, assumed bool, err error) {
	return decode(data, name)
}

// Stream turns UTF-16 and UTF-32 into UTF-8 as it is read, for a file too large to hold. It leaves
// any other encoding as it is, so its reader may rely only on ASCII.
func Stream(r io.Reader) io.Reader {
	in := bufio.NewReader(r)
	head, _ := in.Peek(in.Size()) // a failure comes up again when it is read
	chosen := unmarked(head)
	for _, mark := range marks {
		if bytes.HasPrefix(head, []byte(mark.bytes)) {
			_, _ = in.Discard(len(mark.bytes)) // they are in the buffer
			return transform.NewReader(in, mark.encoding.NewDecoder())
		}
	}
	if chosen == utf16LE || chosen == utf16BE {
		return transform.NewReader(in, chosen.NewDecoder())
	}
	return in
}
