package calls_test

import (
	"fmt"
	"slices"
	"time"

	"pinx/internal/pbx"
	"pinx/plan"
	"pinx/test/rig"
)

var causes = []scenario{
	{"cause/unassigned", func(s *scene) { s.dial("201", "299").isRefused(1) }},
	{"cause/no-route", func(s *scene) { s.dial("201", "*731101234567").isRefused(3) }},
	{"cause/barred", func(s *scene) { s.dial("lobby", mobileDialled).isRefused(21) }},
	{"cause/barred-by-prefix", func(s *scene) { s.dial("201", "+447700900123").isRefused(21) }},
	{"cause/barred-by-kind", func(s *scene) {
		s.dial("home", mobileDialled).isRefused(21)
		s.dial("home", outsiderDialled).rings("carrier-a").to(outsider)
	}},
	{"cause/barred-by-country", func(s *scene) {
		s.dial("201", "00012425550100").isRefused(21)
		s.dial("201", "00012025550100").rings("carrier-d").to("12025550100")
	}},
	{"cause/unknown-phone", func(s *scene) { s.dial(rig.Stranger, "202", from("201")).isRefused(21) }},
	{"cause/incomplete", func(s *scene) {
		s.dial("201", "20").isRefused(28)
		s.dial("201", "00044").isRefused(28)
	}},
	{"cause/sixteen-digits", func(s *scene) { s.dial("201", "+4940669691234567").isRefused(28) }},
	{"cause/busy", func(s *scene) {
		out := s.dial("201", "202")
		out.rings("202").replies(486)
		out.isRefused(17)
	}},
	{"cause/unplugged", func(s *scene) { s.dial("201", "211").fails() }},

	{"failover/carrier-faults", func(s *scene) {
		for _, status := range []int{408, 500, 502, 503, 504} {
			out := s.dial("201", viaBThenA)
			out.rings("carrier-b").replies(status)
			out.rings("carrier-a").replies(486)
			out.isRefused(17)
		}
	}},
	{"failover/by-the-one-table", func(s *scene) {
		for _, status := range []int{400, 402, 405, 406, 409, 410, 415, 420, 480, 481, 482, 483, 485, 488, 501, 505, 580, 600, 603, 604, 606} {
			out := s.dial("201", viaBThenA)
			out.rings("carrier-b").replies(status)
			if slices.Contains([]plan.Cause{3, 34, 41}, pbx.CauseOf(status)) {
				out.rings("carrier-a").replies(486)
				out.isRefused(17)
			} else {
				out.isRefused(int(pbx.CauseOf(status)))
			}
		}
	}},
	{"failover/resource-and-service-unavailable", func(s *scene) {
		for _, cause := range []int{47, 63} {
			out := s.dial("201", viaBThenA)
			out.rings("carrier-b").replies(503, fmt.Sprint("Reason: Q.850;cause=", cause))
			out.rings("carrier-a")
		}
	}},
	// One scene has all the waiting.
	{"failover/silence", func(s *scene) {
		ordinary := s.dial("201", viaBThenA)
		slow := ordinary.rings("carrier-b").replies(100)
		kept := []*callee{slow, s.dial("202", "112").rings("carrier-a").replies(180), s.dial("204", "112").rings("carrier-a").replies(183)}
		last := s.dial("205", "112")
		last.rings("carrier-a").replies(503)
		kept = append(kept, last.rings("carrier-b").replies(100))

		out := s.dial("lobby", "112")
		silent := out.rings("carrier-a").replies(100)
		next := out.rings("carrier-b").to("112")
		if waited := next.invite.At.Sub(silent.invite.At); waited < 7*time.Second {
			s.Errorf("the first trunk was given only %v", waited)
		}
		next.answersAndTalks(out)
		silent.isReleased()
		for _, in := range kept {
			in.isNotCancelled()
		}

		time.Sleep(time.Until(slow.invite.At.Add(15 * time.Second)))
		ordinary.rings("carrier-a").to("+496990009123").answersAndTalks(ordinary)
		for _, in := range kept[1:] {
			in.isNotCancelled()
		}
	}},
	{"failover/after-early-media", func(s *scene) {
		out := s.dial("201", viaBThenA)
		in := out.rings("carrier-b").replies(183)
		out.hearsRinging()
		in.replies(503)
		out.rings("carrier-a").answersAndTalks(out)
	}},
	{"failover/trunk-that-the-pbx-lacks", func(s *scene) {
		s.dial("201", "006990009012").rings("carrier-a").to("+496990009012")
	}},
	{"failover/not-when-the-far-end-refuses", func(s *scene) {
		for status, cause := range map[int]int{486: 17, 404: 1, 403: 21, 484: 28} {
			out := s.dial("201", viaBThenA)
			out.rings("carrier-b").replies(status)
			out.isRefused(cause)
		}
	}},
	{"failover/not-after-an-answered-call", func(s *scene) {
		out, in := s.connect("201", viaBThenA, "carrier-b")
		in.sends("BYE", "Reason: Q.850;cause=41")
		out.isReleased()
	}},
	{"failover/not-after-the-caller-gives-up", func(s *scene) {
		out := s.dial("201", viaBThenA)
		in := out.rings("carrier-b").replies(180)
		out.hangsUp()
		in.isReleased()
	}},
	{"failover/every-leg-fails", func(s *scene) {
		out := s.dial("201", viaBThenA)
		out.rings("carrier-b").replies(503)
		out.rings("carrier-a").replies(503, "Reason: Q.850;cause=34")
		out.isRefused(34)
	}},
}

var hunts = []scenario{
	{"hunt/parallel", func(s *scene) {
		out := s.dial("201", "301")
		first := out.rings("202").to("301").from("201").replies(180)
		out.rings("205").to("301").from("201").answersAndTalks(out)
		first.isReleased()
	}},
	{"hunt/parallel-outlasts-a-busy-member", func(s *scene) {
		out := s.dial("201", "301")
		out.rings("202").replies(486)
		out.rings("205").answersAndTalks(out)
	}},
	{"hunt/serial", func(s *scene) {
		out := s.dial("201", "300")
		first := out.rings("202").to("300").from("201").replies(180)
		out.hearsRinging()
		if len(s.agent("205").Waiting()) > 0 {
			s.Error("205 rings before its turn")
		}
		first.replies(486)
		out.rings("205").to("300").from("201").answersAndTalks(out)
	}},
	{"hunt/serial-moves-on-unanswered", func(s *scene) {
		out := s.dial("201", "302")
		out.rings("202").replies(180).isReleased()
		out.rings("205").from("201")
	}},
	{"hunt/serial-ends-with-the-call", func(s *scene) {
		out, in := s.connect("201", "300", "202")
		in.hangsUp()
		out.isReleased()
	}},
	{"hunt/everyone-busy", func(s *scene) {
		out := s.dial("201", "300")
		out.rings("202").replies(486)
		out.rings("205").replies(486)
		out.isRefused(17)
	}},
	{"hunt/two-hundred-members", func(s *scene) {
		out := s.dial("201", "303")
		in := out.rings("205").to("303").from("201").replies(180)
		out.hearsRinging()
		in.answersAndTalks(out)
	}},
}
