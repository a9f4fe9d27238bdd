package replay

import (
	"net/netip"
	"strings"

	"pinx/plan"
)

// device is a phone or trunk as a PBX names it. The zero device is none.
type device struct{ tech, name string }

// deviceOf returns what a channel is connected to: 201 for PJSIP/201-0000002a and for
// sofia/internal/201@pbx, and i1 for DAHDI/i1/5550123-2b.
func deviceOf(channel string) device {
	tech, name, _ := strings.Cut(channel, "/")
	if tech == "sofia" {
		_, address, _ := strings.Cut(name, "/")
		return device{tech, userOf(address)}
	}
	if i := strings.LastIndexByte(name, '-'); i >= 0 {
		name = name[:i]
	}
	name, _, _ = strings.Cut(name, "/")
	return device{tech, name}
}

// userOf returns the user of a SIP address, without any password.
func userOf(address string) string {
	address = strings.TrimPrefix(strings.TrimPrefix(address, "sip:"), "sips:")
	return address[:strings.IndexAny(address+"@", "@;:")]
}

// isSIP reports whether the plan may know the device by its bare name.
func (d device) isSIP() bool {
	return d.tech == "sofia" || strings.EqualFold(d.tech, "PJSIP") || strings.EqualFold(d.tech, "SIP")
}

func (d device) String() string {
	if d.isSIP() {
		return d.name
	}
	return d.tech + "/" + d.name
}

// isGuest reports whether the PBX did not know who it was, and named the channel after an address.
func (d device) isGuest() bool {
	host, _, _ := strings.Cut(d.name, ":")
	_, err := netip.ParseAddr(host)
	return d.isSIP() && (err == nil || d.name == "anonymous" || strings.Count(host, ".") >= 2)
}

// line returns the plan's line for a device, which may since have moved to PJSIP, or nil.
func (d device) line(x *plan.Exchange) *plan.Line {
	if d.tech != "PJSIP" {
		if l := x.Line(d.tech + "/" + d.name); l != nil {
			return l
		}
	}
	return x.Line(d.name)
}

// target is one thing that a dial string calls.
type target struct {
	device
	number string // empty if it is called without one
}

// targetsOf reads the first argument of Asterisk's Dial, or that of FreeSWITCH's bridge. What it
// returns holds no password.
func targetsOf(arguments string, isSwitch bool) (targets []target) {
	separators := "&"
	if isSwitch {
		separators, arguments = ",|", withoutVariables(arguments)
	} else {
		arguments = arguments[:strings.IndexAny(arguments+",", ",|")]
	}
	for dial := range strings.FieldsFuncSeq(arguments, func(r rune) bool { return strings.ContainsRune(separators, r) }) {
		if t := targetOf(strings.TrimSpace(dial)); t.name != "" {
			targets = append(targets, t)
		}
	}
	return targets
}

// withoutVariables leaves out the {…}, […] and <…> of a FreeSWITCH dial string.
func withoutVariables(text string) string {
	depth := 0
	return strings.Map(func(r rune) rune {
		switch {
		case strings.ContainsRune("{[<", r):
			depth++
		case strings.ContainsRune("}]>", r):
			depth = max(0, depth-1)
		case depth == 0:
			return r
		}
		return -1
	}, text)
}

func targetOf(dial string) target {
	tech, rest, _ := strings.Cut(dial, "/")
	first, second, two := strings.Cut(rest, "/")
	second, third, _ := strings.Cut(second, "/")
	var name, called string
	switch at := strings.LastIndexByte(rest, '@'); {
	case tech == "user":
		tech, name = "sofia", userOf(first)
	case tech == "sofia" && first == "gateway":
		name, called = second, third
	case tech == "sofia":
		name = userOf(strings.Replace(second, "%", "@", 1))
	case strings.EqualFold(tech, "IAX2") && at >= 0 && strings.Contains(rest[:at], ":"): // user:password@peer/number
		name, called, _ = strings.Cut(rest[at+1:], "/")
	case strings.Contains(first, ":") && at >= 0, strings.Contains(first, "@") && !two: // number[:password]@trunk
		name, called = rest[at+1:], first
	case strings.Contains(first, "@"): // user@peer/number
		name, called = first[strings.IndexByte(first, '@')+1:], second
	default:
		name, called = first, second
	}
	if called = userOf(called); !isDialable(strings.Replace(called, "+", "", 1)) { // a carrier's prefix may stand before the +
		called = ""
	}
	return target{device{tech, name[:strings.IndexAny(name+"/", "/:!")]}, called}
}

// isDialable reports whether text is something that a phone could have dialled.
func isDialable(text string) bool {
	keys := strings.TrimPrefix(text, "+")
	return keys != "" && len(keys) <= 40 && strings.Trim(keys, "0123456789*#") == ""
}
