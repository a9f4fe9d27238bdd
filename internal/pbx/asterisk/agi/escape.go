package agi

// An escaping holds how many backslashes go before each byte of a text, or that the byte is dropped.
type escaping [256]int8

const dropped = -1

var (
	// inQuotes is for a command's argument.
	inQuotes = withoutControls(escaping{'"': 1, '\\': 1})
	// inArray is for one of ARRAY's values.
	inArray = withoutControls(escaping{',': 1, '(': 1, ')': 1, '[': 1, ']': 1, '"': 1, '\\': 1})
	// inCommand is inArray and then inQuotes.
	inCommand = withoutControls(escaping{',': 2, '(': 2, ')': 2, '[': 2, ']': 2, '"': 3, '\\': 3})
)

// withoutControls drops the control characters: a line feed would start a command, and NUL stalls Asterisk.
func withoutControls(e escaping) *escaping {
	for c := range ' ' {
		e[c] = dropped
	}
	return &e
}

func (e *escaping) append(b []byte, text string) []byte {
	done := 0
	for i := range len(text) {
		switch backslashes := e[text[i]]; backslashes {
		case 0:
		case dropped:
			b, done = append(b, text[done:i]...), i+1
		default:
			b, done = append(append(b, text[done:i]...), `\\\`[:backslashes]...), i
		}
	}
	return append(b, text[done:]...)
}
