package diff

import "encoding/binary"

// A look is all that routing can tell of a phone, a number or a prefix, without its name. Things
// with one look in the old plan and one in the new make a class: calls from or to them go alike.
//
// A look says what routing may read, never what routing does with it. Too much in a look only makes
// more classes. Too little hides a difference, so whatever routing learns to read belongs in one.
type look []byte

func (l look) text(all ...string) look {
	for _, s := range all {
		l = append(append(l, s...), 0)
	}
	return l
}

func (l look) count(all ...int) look {
	for _, n := range all {
		l = binary.AppendVarint(l, int64(n))
	}
	return l
}

func (l look) flag(all ...bool) look {
	for _, on := range all {
		if on {
			l = append(l, 1)
		} else {
			l = append(l, 0)
		}
	}
	return l
}

// sameness is a look for each plan, and whether anything else about the thing has changed.
type sameness struct {
	look    look
	touched bool
}

// pair starts again, with the looks that of writes for the two plans.
func (s *sameness) pair(of func(l look, side int) look) {
	s.look = of(s.look[:0], before)
	half := len(s.look)
	s.look = of(s.look, after)
	s.touched = string(s.look[:half]) != string(s.look[half:])
	s.look = s.look.count(half)
}

// details adds whether each of some things is as it was, where routing passes the thing on unread.
func (s *sameness) details(same ...bool) {
	s.look = s.look.flag(same...)
	for _, ok := range same {
		s.touched = s.touched || !ok
	}
}
