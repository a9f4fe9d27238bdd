package store

import (
	"context"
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
			return fmt.Errorf("line %d: %w", 1+strings.Count(script[:start], "\n"), err)
		}
	}
	return nil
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
