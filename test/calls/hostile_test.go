package calls_test

import (
	"fmt"
	"regexp"
	"strings"
)

// payloads would, if a PBX read them as anything but text, ring 205, add the header X-Injected,
// or turn into something that isEvaluated finds.
var payloads = []struct{ name, text string }{
	{"double-quote", `" = "" | "x`},
	{"single-quote", `'x`},
	{"backslash", `x\`},
	{"comma", `,user/205`},
	{"variable-after-a-comma", `,sip_h_X-Injected=1`},
	{"variable-after-a-tilde", `~sip_h_X-Injected=1`},
	{"brackets", `]user/205,[sip_h_X-Injected=1`},
	{"braces", `}{sip_h_X-Injected=1`},
	{"parentheses", `x),PJSIP_HEADER(add,X-Injected)=(1`},
	{"ampersand", `&PJSIP/205`},
	{"bar", `|user/205`},
	{"enterprise", `:_:user/205`},
	{"at", `@probe`},
	{"variable", `${PINX_ROUTER}${pinx_router}`},
	{"function", `${MATH(31336+1,i)}$[31336+1]${md5(x)}`},
	{"header", "\r\nX-Injected: 1"},
	{"agi", "\nagi_extension: 205\n\n200 result=1 (205)\nEXEC Dial PJSIP/205\n"},
	{"esl", "\n\nsendmsg\ncall-command: execute\nexecute-app-name: bridge\nexecute-app-arg: user/205\n\n"},
}

// isEvaluated looks for the router's address, the sum and the hash that the payloads ask for. A tag
// or a session's version may hold the sum by chance.
func isEvaluated(line string) bool {
	return strings.Contains(line, "127.0.0.1:") || strings.Contains(line, "9dd4e461268c8034") ||
		strings.Contains(random.ReplaceAllString(line, ""), "31337")
}

func hostile() []scenario {
	var all []scenario
	for _, payload := range payloads {
		once := percentEncode(payload.text)
		encodings := []string{once, percentEncode(once)}
		all = append(all,
			scenario{"hostile/digits/" + payload.name, func(s *scene) {
				for _, text := range encodings {
					s.dial("201", "202"+text).fails()
					s.dial("201", mobileDialled+text).fails()
				}
			}},
			scenario{"hostile/forward/" + payload.name, func(s *scene) {
				for _, text := range encodings {
					out := s.dial("201", "202")
					out.rings("202").forwards("209" + text)
					out.fails()
				}
			}},
			scenario{"hostile/name/" + payload.name, func(s *scene) {
				quoted := strings.NewReplacer(`"`, `\"`, `\`, `\\`, "\r", "", "\n", "").Replace(payload.text)
				for _, text := range append(encodings, quoted) {
					out := s.ddi("201", `From: "x`+text+`" <sip:`+outsider+"@pbx>")
					out.rings("201").to("201").from(outsiderDialled).isUnharmed(out)
				}
			}},
			scenario{"hostile/caller/" + payload.name, func(s *scene) {
				for _, text := range encodings {
					out := s.ddi("201", from(outsider+text), "Diversion: <sip:1"+text+"@pbx>")
					out.rings("201").to("201").isUnharmed(out)
				}
			}},
			scenario{"hostile/subaddress/" + payload.name, func(s *scene) {
				for _, text := range encodings {
					s.ddi("201;isub="+text, from(outsider+";isub="+text)).isRefusedOrRings("201")
				}
			}},
			scenario{"hostile/answer/" + payload.name, func(s *scene) {
				for _, text := range encodings {
					out := s.dial("201", mobileDialled)
					out.rings("carrier-a").answers(`P-Asserted-Identity: "x` + text + `" <sip:` + outsider + text + "@pbx>")
					out.isAnswered().gotOnlyText()
					out.hangsUp()
				}
			}},
		)
	}
	return all
}

func percentEncode(text string) string {
	return regexp.MustCompile(`[^A-Za-z0-9]`).ReplaceAllStringFunc(text, func(c string) string {
		return fmt.Sprintf("%%%02X", c[0])
	})
}

// isUnharmed checks what came, and that the call still ends as any other.
func (c *callee) isUnharmed(out *caller) {
	c.s.Helper()
	c.replies(486).gotOnlyText()
	out.isRefused(17)
}

// isRefusedOrRings is for text that a PBX may take or refuse.
func (c *caller) isRefusedOrRings(endpoint string) {
	c.s.Helper()
	if in, err := c.mayRing(endpoint); err == nil {
		in.isUnharmed(c)
	}
	c.fails()
}

func (p party) gotOnlyText() {
	p.s.Helper()
	for _, m := range p.received() {
		for _, line := range append(telling(m), m.StartLine()) {
			if strings.HasPrefix(line, "X-Injected") || strings.ContainsAny(line, "\r\n") || isEvaluated(line) {
				p.s.Errorf("%s got %q", p.agent.User, line)
			}
		}
	}
}
