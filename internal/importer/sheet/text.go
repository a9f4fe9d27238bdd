package sheet

import (
	"fmt"
	"strings"
)

// Text returns a file that is no table, such as a script, as UTF-8. Its encoding is found as a
// table's is, and assumed says that Windows-1252 was a guess.
func Text(data []byte, name Encoding) (text string, assumed bool, err error) {
	text, assumed, err = decode(data, name)
	if err != nil || !assumed {
		return text, false, err
	}
	for i, line := range strings.Split(text, "\n") {
		if !isWestern(line) {
			return "", false, fmt.Errorf("line %d is neither Unicode nor Western European: save the file as UTF-8, or name its encoding with --encoding", i+1)
		}
	}
	return text, true, nil
}
