package sipheader

import "strings"

// keypadWords are words that some carriers spell on a telephone's keypad, and send where the
// caller's number would be. The value says whether the caller withholds it. Without the + or an
// international prefix, the same digits can be somebody's national number.
var keypadWords = map[string]bool{
	"+266696687":   true, // ANONYMOUS
	"00266696687":  true,
	"011266696687": true,
	"+7378742833":  true,  // RESTRICTED
	"+2562533":     true,  // BLOCKED
	"+8656696":     false, // UNKNOWN
	"+86282452253": false, // UNAVAILABLE
}

// withheldWords stand for a withheld number, as the whole of a name or of a URI's user.
var withheldWords = [...]string{
	"anonymous", "restricted", "private", "withheld", "blocked",
	"anonymous caller", "private caller", "private number", "number withheld", "withheld number", "no caller id",
	"anonym", "anonyme", "anonimo", "anónimo", "anônimo", "anoniem",
}

// isAnonymous recognises the name and the URI of RFC 3323 4.1.1.3, and what carriers write in their
// place. One part is enough: some anonymise the name or the host, and leave the number beside it.
func (p Party) isAnonymous(user string) bool {
	name := strings.TrimSpace(p.Name)
	for _, word := range withheldWords {
		if strings.EqualFold(user, word) || strings.EqualFold(name, word) {
			return true
		}
	}
	return keypadWords[user] || strings.EqualFold(host(p.URI), "anonymous.invalid")
}

// host returns the name in a SIP URI, without its port.
func host(uri string) string {
	_, name, hasUser := strings.Cut(uri, "@")
	if !hasUser {
		_, name, _ = strings.Cut(uri, ":")
	}
	if end := strings.IndexAny(name, ":;?"); end >= 0 {
		name = name[:end]
	}
	return strings.TrimRight(name, ". ")
}
