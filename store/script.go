package store

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"regexp"
	"strings"
)

// exec runs a script of SQL statements. An error names the line on which the failing one starts.
func (tx *Tx) exec(ctx context.Context, script string) error {
	// The driver can run a whole script, but it copies what is left of it after every statement.
	for start, statement := range statements(script) {
		if _, err := tx.conn.ExecContext(ctx, statement); err != nil {
			return errorAt(script, start, err)
		}
	}
	return nil
}

func lineAt(script string, offset int) int { return 1 + strings.Count(script[:offset], "\n") }

// errorAt adds the line to a statement's error. SQLite quotes what it cannot read, and after a stray
// quotation mark that is all the rest of the script.
func errorAt(script string, offset int, err error) error {
	if text := hidePINs(script, fmt.Sprintf("%.300s", err)); text != err.Error() {
		err = errors.New(text)
	}
	return fmt.Errorf("line %d: %w", lineAt(script, offset), err)
}

var (
	pinsTable = regexp.MustCompile(`(?i)\bpins?\b`)
	likeAPIN  = regexp.MustCompile(`\d{4,}`)
)

// hidePINs takes whatever could be a PIN out of a message about some SQL, if that speaks of PINs.
func hidePINs(sql, message string) string {
	if !likeAPIN.MatchString(message) || !pinsTable.MatchString(sql) {
		return message
	}
	return likeAPIN.ReplaceAllString(message, "****")
}

// tidy sees that no statement is lost in a comment. SQLite ends a -- comment only at a line feed, so
// each lone carriage return outside quotes becomes one. A /* comment with no end is an error.
func tidy(script string) (string, error) {
	text := []byte(script)
	for i := 0; i < len(script); {
		end := i + 1
		switch rest := script[i:]; {
		case rest[0] == '\'' || rest[0] == '"' || rest[0] == '`':
			i = after(script, end, rest[:1])
			continue
		case rest[0] == '[':
			i = after(script, end, "]")
			continue
		case strings.HasPrefix(rest, "--"):
			for end < len(script) && script[end] != '\r' && script[end] != '\n' {
				end++
			}
		case strings.HasPrefix(rest, "/*"):
			if !strings.Contains(rest[2:], "*/") {
				return "", fmt.Errorf("line %d: the comment that starts with /* has no end", lineAt(string(text), i))
			}
			end = after(script, i+2, "*/")
		}
		for ; i < end; i++ {
			if script[i] == '\r' && !strings.HasPrefix(script[i+1:], "\n") {
				text[i] = '\n'
			}
		}
	}
	return string(text), nil
}

var createTrigger = regexp.MustCompile(`^(?i:CREATE\s+(TEMP\s+|TEMPORARY\s+)?TRIGGER\b)`)

// statements yields each statement of a script with its offset. As in SQLite, a trigger's body holds
// semicolons, and ends with one before END.
func statements(script string) iter.Seq2[int, string] {
	return func(yield func(int, string) bool) {
		for start := skipBlank(script, 0); start < len(script); {
			end := afterSemicolon(script, start)
			for inBody := createTrigger.MatchString(script[start:end]); inBody && end < len(script); {
				next := skipBlank(script, end)
				inBody = !strings.EqualFold(script[next:min(next+3, len(script))], "END")
				end = afterSemicolon(script, next)
			}
			if script[start] != ';' && !yield(start, script[start:end]) {
				return
			}
			start = skipBlank(script, end)
		}
	}
}

// afterSemicolon returns the offset after the next semicolon outside quotes and comments.
func afterSemicolon(script string, i int) int {
	for i < len(script) {
		switch c := script[i]; c {
		case ';':
			return i + 1
		case '\'', '"', '`':
			i = after(script, i+1, script[i:i+1])
		case '[':
			i = after(script, i+1, "]")
		case '-', '/':
			i = max(i+1, skipBlank(script, i))
		default:
			i++
		}
	}
	return i
}

// skipBlank returns the offset of the next byte that is neither white space nor in a comment.
func skipBlank(script string, i int) int {
	for i < len(script) {
		switch rest := script[i:]; {
		case rest[0] <= ' ':
			i++
		case strings.HasPrefix(rest, "--"):
			i = after(script, i+2, "\n")
		case strings.HasPrefix(rest, "/*"):
			i = after(script, i+2, "*/")
		default:
			return i
		}
	}
	return i
}

// after returns the offset after the next closing mark, or the script's end.
func after(script string, i int, mark string) int {
	_, rest, _ := strings.Cut(script[i:], mark)
	return len(script) - len(rest)
}
