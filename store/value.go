package store

import (
	"encoding/json"
	"regexp"
	"strconv"
	"strings"
)

// Value is what a column holds, as a literal in SQL.
type Value string

// Text returns the value without its quotes. NULL is "".
func (v Value) Text() string {
	switch {
	case v == "NULL":
		return ""
	case strings.HasPrefix(string(v), "'"):
		return strings.ReplaceAll(string(v[1:len(v)-1]), "''", "'")
	}
	return string(v)
}

// MarshalJSON writes null, a number or a string.
func (v Value) MarshalJSON() ([]byte, error) {
	if v == "NULL" {
		return []byte("null"), nil
	}
	if _, err := strconv.ParseFloat(string(v), 64); err == nil {
		return []byte(v), nil
	}
	return json.Marshal(v.Text())
}

// UnmarshalJSON reads what MarshalJSON writes.
func (v *Value) UnmarshalJSON(data []byte) error {
	if string(data) == "null" {
		*v = "NULL"
		return nil
	}
	if _, err := strconv.ParseFloat(string(data), 64); err == nil {
		*v = Value(data)
		return nil
	}
	var text string
	err := json.Unmarshal(data, &text)
	*v = Quote(text)
	return err
}

var blob = regexp.MustCompile(`^X'[0-9A-F]*'$`)

// parseValues reads what table.literal writes. It lets nothing but literals through, so they are
// safe to put into a statement.
func parseValues(row string) (values []Value, ok bool) {
	values = make([]Value, 0, strings.Count(row, ",")+1)
	start, quoted := 0, false
	for i := range len(row) + 1 {
		if i < len(row) && (quoted || row[i] != ',') {
			quoted = quoted != (row[i] == '\'')
			continue
		}
		v, ok := parseValue(row[start:i])
		if !ok {
			return nil, false
		}
		values, start = append(values, v), i+1
	}
	return values, true
}

// parseValue writes a fraction in its shortest form, since releases of SQLite differ in that.
func parseValue(text string) (Value, bool) {
	if len(text) >= 2 && text[0] == '\'' && text[len(text)-1] == '\'' {
		inner := text[1 : len(text)-1]
		return Value(text), strings.Count(inner, "'") == 2*strings.Count(inner, "''")
	}
	if text == "" || strings.Trim(text, "0123456789+-.e") != "" {
		return Value(text), text == "NULL" || blob.MatchString(text)
	}
	if _, err := strconv.ParseInt(text, 10, 64); err == nil {
		return Value(text), true
	}
	f, err := strconv.ParseFloat(text, 64)
	return Value(strconv.FormatFloat(f, 'f', -1, 64)), err == nil
}

// tuple returns a row as it is written after VALUES.
func tuple(row []Value) string {
	var b strings.Builder
	for i, v := range row {
		if i > 0 {
			b.WriteString(", ")
		}
		b.WriteString(string(v))
	}
	return "(" + b.String() + ")"
}
