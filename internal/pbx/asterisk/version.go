package asterisk

import (
	"fmt"
	"strconv"
	"strings"
)

// version is an Asterisk release. The zero value is one whose name says nothing, such as a build from git.
type version struct{ major, minor int }

// parseVersion reads 22.10.1+dfsg, 16.28.0~dfsg and certified-18.9-cert4 alike.
func parseVersion(text string) version {
	number := func(text string) int {
		end := len(text) - len(strings.TrimLeft(text, "0123456789"))
		n, _ := strconv.Atoi(text[:end]) // 0 if there are no digits
		return n
	}
	major, minor, _ := strings.Cut(strings.TrimLeft(strings.TrimPrefix(text, "certified"), "/-"), ".")
	if number(major) == 0 {
		return version{}
	}
	return version{number(major), number(minor)}
}

func (v version) String() string { return fmt.Sprintf("%d.%d", v.major, v.minor) }

// tooOld reports whether the dialplan cannot read an answer's headers, and so its wish for privacy.
func (v version) tooOld() bool {
	return v != version{} && v.major < 20 && !v.has(16, 28) && !v.has(18, 14) && !v.has(19, 6)
}

// limitsSilence reports whether Dial takes a second timeout, for ringing or progress to begin.
func (v version) limitsSilence() bool {
	return v.major >= 22 || v.has(18, 22) || v.has(20, 7) || v.has(21, 2)
}

// listsHeaders reports whether PJSIP_HEADERS is sure to work without a prefix.
func (v version) listsHeaders() bool { return v.major >= 22 }

// dropsReason reports whether a SIP failure's cause comes from its status, whatever Reason says.
func (v version) dropsReason() bool {
	return v == version{} || v.major >= 24 || v.has(20, 19) || v.has(22, 9) || v.has(23, 3)
}

func (v version) has(major, minor int) bool { return v.major == major && v.minor >= minor }
