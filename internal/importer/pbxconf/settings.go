package pbxconf

import (
	"fmt"
	"strings"
)

// harmless holds the settings whose values are kept. Of those in telling, only that they have one is.
var (
	harmless = setOf(`type context callerid fullname cid_number mailbox mailboxes hint_exten alternateexten regexten
		aors auth outbound_auth endpoint max_contacts accepts_registrations accepts_auth sends_registrations sends_auth
		endpoint/context endpoint/callerid endpoint/mailboxes aor/mailboxes aor/max_contacts
		hassip hasiax dahdichan zapchan`)
	telling = setOf(`host contact aor/contact remote_hosts identify/match trunkname trunkstyle callbackextension
		secret md5secret remotesecret fromuser fromdomain`)
)

func setOf(words string) map[string]bool {
	set := map[string]bool{}
	for word := range strings.FieldsSeq(words) {
		set[word] = true
	}
	return set
}

// set reads a line of key = value.
func (p *parser) set(line string, at Place) error {
	key, value, ok := strings.Cut(line, "=")
	switch {
	case p.current == nil:
		return fmt.Errorf("%s: a line comes before the first [section]: is this a configuration file of Asterisk?", at)
	case !ok:
		p.gapf("%s: the line has no =, so Asterisk ignores it", at)
		return nil
	}
	key, appends := strings.CutSuffix(key, "+")
	key, value = strings.ToLower(strings.TrimSpace(key)), strings.TrimSpace(strings.TrimPrefix(value, ">"))
	if (harmless[key] || key == "host") && key != "callerid" && key != "fullname" {
		value = p.word(key, value, at)
	}
	switch {
	case key == "host" && strings.EqualFold(value, dynamic):
		value = dynamic
	case value == "" && telling[key]:
	case telling[key] || key == "auth" && strings.ContainsAny(value, ":#"): // sip.conf's auth holds a password
		value = "set"
	case !harmless[key]:
		return nil
	case appends:
		value = p.current.values[key] + value
	}
	p.current.values[key] = value[:min(len(value), maxLine)]
	return nil
}

const dynamic = "dynamic"

var (
	types = setOf(`endpoint aor auth identify registration wizard friend peer user transport global system acl contact domain_alias
		phoneprov resource_list outbound-publish inbound-publication asterisk-publication general`)
	yeses, noes = setOf(`yes true y t 1 on`), setOf(`no false n f 0 off`)
	flags       = setOf(`accepts_registrations accepts_auth sends_registrations sends_auth hassip hasiax`)
)

// word says where Asterisk would not read a value as its author meant. It keeps no remark behind a #,
// which might be about a password.
func (p *parser) word(key, value string, at Place) string {
	switch lower := strings.ToLower(value); {
	case strings.Contains(value, " #") || strings.Contains(value, "\t#") || strings.HasPrefix(value, `"`):
		p.gapf("%s: Asterisk takes quotes and # as part of the value of %s: write it bare, and start a comment with ;", at, key)
		before, _, _ := strings.Cut(value, "#")
		return strings.Trim(before, " \t\"")
	case key == "type" && !types[lower]:
		p.gapf("%s: the type is none that Asterisk knows, so the section was passed over", at)
	case flags[key] && value != "" && !yeses[lower] && !noes[lower]:
		p.gapf("%s: %s is neither yes nor no, and counts as no", at, key)
	}
	return value
}
