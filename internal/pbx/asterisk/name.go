package asterisk

import (
	"cmp"
	"strings"
)

// technology is what stands before the first slash of a channel's name or a dial string.
type technology uint8

const (
	other technology = iota // carries digits and a name, such as IAX2
	pjsip
	dahdi
	local // a call that the dialplan or an application makes to the dialplan
)

func technologyOf(name string) technology {
	switch tech, _, _ := strings.Cut(name, "/"); {
	case strings.EqualFold(tech, "PJSIP"):
		return pjsip
	case strings.EqualFold(tech, "DAHDI"):
		return dahdi
	case strings.EqualFold(tech, "Local"):
		return local
	}
	return other
}

// endpointOf returns the plan's name for what a channel is connected to: 201 for PJSIP/201-0000002a,
// and the device for all others, such as DAHDI/4 for DAHDI/4-1 and DAHDI/i1 for DAHDI/i1/5550123-2b.
func endpointOf(channel string) string {
	if i := strings.LastIndexByte(channel, '-'); i >= 0 {
		channel = channel[:i]
	}
	tech, resource, _ := strings.Cut(channel, "/")
	if technologyOf(tech) == pjsip {
		return resource
	}
	if i := strings.IndexByte(resource, '/'); i >= 0 {
		return channel[:len(tech)+1+i]
	}
	return channel
}

// identified is what is read from any channel.
type identified struct {
	name, state   string
	namedEndpoint string // what the dialplan has put in place of the channel's own, if anything
}

func (c *identified) endpoint() string { return cmp.Or(c.namedEndpoint, endpointOf(c.name)) }

// answeredChannel reads the name of a channel that asks on behalf of one that has answered, which is
// Local/<technology>~<unique ID>@pinx-connected-0000002a;2.
func answeredChannel(name string) (tech technology, id string, ok bool) {
	name, isLocal := strings.CutPrefix(endpointOf(name), "Local/")
	name, asks := strings.CutSuffix(name, "@"+connectedContext)
	techName, id, _ := strings.Cut(name, "~")
	return technologyOf(techName), id, isLocal && asks && isPlain(id)
}

// isPlain reports whether text is a word that means nothing to a dial string or a function's arguments.
func isPlain(text string) bool {
	return text != "" && !strings.ContainsFunc(text, func(r rune) bool { return !isAlphanumeric(r) && !strings.ContainsRune("._-", r) })
}

func isAlphanumeric(r rune) bool {
	return '0' <= r && r <= '9' || 'a' <= r && r <= 'z' || 'A' <= r && r <= 'Z'
}

// appendEscaped appends text with every byte written as %XX but letters, digits and those of keep.
func appendEscaped(b []byte, text, keep string) []byte {
	const hex = "0123456789ABCDEF"
	for _, c := range []byte(text) {
		if isAlphanumeric(rune(c)) || strings.IndexByte(keep, c) >= 0 {
			b = append(b, c)
		} else {
			b = append(b, '%', hex[c>>4], hex[c&15])
		}
	}
	return b
}

// asArgument returns a name from the plan as it can stand in a function's arguments.
func asArgument(name string) string { return string(appendEscaped(nil, name, "-_.+/@*#")) }
