package calls_test

import (
	"net"
	"time"
)

// A fault is a way for the router to fail.
type fault string

const (
	dead    fault = "dead"
	frozen  fault = "frozen"
	closing fault = "closing-early"
)

// routerIs gives Berlin's router a fault until the scene ends.
func (s *scene) routerIs(f fault) {
	s.Helper()
	s.Cleanup(func() { s.Router.Start(s) })
	if f == frozen {
		s.Router.Freeze(s)
		return
	}
	s.Router.Kill()
	if f == closing {
		listener, err := net.Listen("tcp", s.Router.Addr.String())
		s.must(err, "take the router's place")
		s.Cleanup(func() { listener.Close() })
		go func() {
			for conn, err := listener.Accept(); err == nil; conn, err = listener.Accept() {
				conn.Close()
			}
		}()
	}
}

func failures() []scenario {
	all := []scenario{
		{"router/silent-one-is-given-up", func(s *scene) {
			s.routerIs(frozen)
			// Load can only add to the wait, so one call in time shows that the dialplan keeps its word.
			s.eventually("a call gives the router up within 2 s", func() bool {
				out := s.dial("201", mobileDialled)
				return out.fails().At.Sub(out.call.Invite().At) <= 2*time.Second+100*time.Millisecond
			})
		}},
		{"router/deadline-does-not-end-the-call", func(s *scene) {
			out := s.dial("201", "202")
			in := out.rings("202").replies(180)
			time.Sleep(4 * time.Second) // longer than any deadline for the router
			in.answersAndTalks(out)
		}},
		{"router/restart-drops-nobody", func(s *scene) {
			out, in := s.connect("201", "202", "202")
			s.Router.Start(s)
			talk(out.party, in.party)
		}},
	}
	add := func(f fault, scenarios []scenario) {
		for _, each := range scenarios {
			all = append(all, scenario{"fallback/" + string(f) + "/" + each.name, func(s *scene) {
				s.routerIs(f)
				each.play(s)
			}})
		}
	}
	add(dead, fallbacks)
	add(dead, fallbackDetails)
	add(frozen, fallbacks)
	add(closing, fallbacks)
	return all
}
