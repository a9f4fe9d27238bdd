package freeswitch

import (
	"regexp"
	"strings"

	"pinx/internal/pbx"
)

// contact matches a registered device's dial string, if FreeSWITCH would find no syntax in it. Most
// of it is the device's own text.
var contact = regexp.MustCompile(`^sofia/[\w.-]+/sips?:[\w.!*+%&=;-]*@?(\[[0-9A-Fa-f:.]+\]|[\w.-]+)(:\d+)?(;[\w.!*+%&=;@-]*)?$`)

// findDevices asks which phones have registered several devices, where that matters.
//
// A phone that is called alone is left to the directory, which rings them all. But beside other
// channels it rings only the first, and a limit would count each device as a call.
//
// A phone that has a limit and rings beside others is called at its contact even if it has only one.
// Through the directory its channel is made in an originate of its own, and if the limit ends it there,
// FreeSWITCH gives up the whole group.
func (r *reply) findDevices(s *session) error {
	var phones, lookups []string
	direct := map[string]bool{}
	for i := range r.Steps {
		step := &r.Steps[i]
		for _, t := range step.Targets {
			if t.Line.Access != nil && t.Line.DialString == "" && (len(step.Targets) > 1 || len(t.Limits) > 0) {
				phones, lookups = append(phones, t.Via), append(lookups, "${sofia_contact(*/"+t.Via+")}")
				direct[t.Via] = len(step.Targets) > 1 && len(t.Limits) > 0
			}
		}
	}
	if len(phones) == 0 {
		return nil
	}
	found, err := s.evaluate(lookups)
	if err != nil {
		return err
	}
	r.devices = map[string][]string{}
	for i, list := range found {
		if !strings.Contains(list, ",") && !direct[phones[i]] {
			continue
		}
		for device := range strings.SplitSeq(list, ",") {
			if contact.MatchString(device) && len(r.devices[phones[i]]) < maxDevices {
				r.devices[phones[i]] = append(r.devices[phones[i]], device)
			}
		}
	}
	return nil
}

// maxDevices keeps one phone's registrations from crowding a group's dial string.
const maxDevices = 10

// channels returns how many channels a target has in its step's dial string.
func (r *reply) channels(t *pbx.Target) int { return max(1, len(r.devices[t.Via])) }
