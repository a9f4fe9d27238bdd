package asterisk

import "pinx/routing"

// store is AstDB, where a fact has the family pinx/KIND and the key NAME.
type store struct{ *reader }

func keyOf(f routing.Fact) string { return "pinx/" + string(f.Kind) + "/" + asArgument(f.Name) }

func (s *store) Read(facts []routing.Fact) ([]string, error) {
	values := make([]string, len(facts))
	for i, f := range facts {
		s.want(&values[i], "${DB("+keyOf(f)+")}")
	}
	return values, s.fetch("")
}

// lamps holds the device state of each setting that a lamp can show, when it is off and when it is on.
// Do-not-disturb shares a hint with its phone, and NOT_INUSE would show an unplugged one as free.
var lamps = map[routing.FactKind]struct{ off, on string }{
	routing.FactSwitch:  {"NOT_INUSE", "INUSE"},
	routing.FactForward: {"NOT_INUSE", "INUSE"},
	routing.FactDND:     {"INVALID", "BUSY"},
}

// setSettings stores settings and lights their lamps. Asterisk keeps custom device states in AstDB too.
func (r *reply) setSettings(d *routing.Decision) {
	if d.Action == routing.Set { // the sound file that says which way it went
		prompt := "activated"
		if d.Settings[0].Value == "" {
			prompt = "de-activated"
		}
		r.set("PINX_SET", prompt)
	}
	for _, s := range d.Settings {
		lamp, lights := lamps[s.Fact.Kind]
		function, state := "DB(", lamp.on
		if s.Value == "" {
			function, state = "DB_DELETE(", lamp.off
		}
		r.set(function+keyOf(s.Fact)+")", s.Value)
		if lights {
			r.set("DEVICE_STATE(Custom:pinx-"+string(s.Fact.Kind)+"-"+asArgument(s.Fact.Name)+")", state)
		}
	}
}
