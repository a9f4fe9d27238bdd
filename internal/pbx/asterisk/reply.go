package asterisk

import (
	"strconv"
	"strings"

	"pinx/internal/pbx/asterisk/agi"
)

// reply is the variables that answer a question.
type reply struct {
	variables []agi.Variable

	pending        []agi.Variable // of the assignment that is being made
	legs           []string       // the values of PINX_LEG_1 and on
	parts, members int            // how many PINX_PART_n and PINX_MEMBER_n are set
	buf            []byte         // where values are put together
	kept           strings.Builder
}

func (r *reply) reset() {
	r.variables, r.pending, r.legs = r.variables[:0], r.pending[:0], r.legs[:0]
	r.parts, r.members = 0, 0
}

// clear empties a variable that was read with that value. Each write costs Asterisk, so a new call gets none.
func (r *reply) clear(name, was string) {
	if was != "" {
		r.set(name, "")
	}
}

func (r *reply) set(name, value string) {
	r.variables = append(r.variables, agi.Variable{Name: name, Value: value})
}

// setNumbered sets the variable whose name is a prefix and a number.
func (r *reply) setNumbered(prefix string, n int, value string) {
	r.set(r.keep(strconv.AppendInt(append(r.buf[:0], prefix...), int64(n), 10)), value)
}

// assign adds to the assignment that the dialplan will make on another channel.
func (r *reply) assign(name, value string) {
	r.pending = append(r.pending, agi.Variable{Name: name, Value: value})
}

// assignment returns all that has been assigned since it was last called.
func (r *reply) assignment() string {
	text := r.keep(agi.AppendAssignment(r.buf[:0], r.pending))
	r.pending = r.pending[:0]
	return text
}

// keep returns as a string what has been appended to r.buf[:0]. Several calls' strings share one
// allocation: the builder only ever appends, so those that it has handed out stay as they are.
func (r *reply) keep(b []byte) string {
	if r.kept.Len()+len(b) > r.kept.Cap() {
		r.kept.Reset()
		r.kept.Grow(max(len(b), 8<<10))
	}
	start := r.kept.Len()
	r.kept.Write(b)
	r.buf = b
	return r.kept.String()[start:]
}

// finish stops the dialplan's watch and says where it goes on. Until then the reply counts as none.
func (r *reply) finish(next string) {
	r.set("TIMEOUT(absolute)", "0")
	r.set("PINX_NEXT", next)
}
