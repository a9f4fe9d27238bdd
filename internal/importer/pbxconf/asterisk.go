package pbxconf

import (
	"cmp"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"pinx/internal/importer/sheet"
)

// asteriskFiles are those in which Asterisk looks for SIP devices.
var asteriskFiles = []string{"pjsip.conf", "pjsip_wizard.conf", "sip.conf", "users.conf"}

// ReadAsterisk reads files such as pjsip.conf, pjsip_wizard.conf, sip.conf and users.conf, which it
// tells apart by what they hold. A directory stands for those four.
func ReadAsterisk(paths []string, encoding sheet.Encoding) (*Config, error) {
	f := newFiles(encoding)
	var sections []*section
	for _, path := range paths {
		each := []string{path}
		if isDir(path) {
			if each = f.asteriskFilesIn(path); len(each) == 0 {
				return nil, fmt.Errorf("%s has none of %s", path, strings.Join(asteriskFiles, ", "))
			}
		}
		for _, path := range each {
			if f.seen[filepath.Clean(path)] {
				continue
			}
			p := parser{files: f, dir: filepath.Dir(path), named: map[string][]*section{}}
			if err := p.read(path, 0); err != nil {
				return nil, err
			}
			p.inheritGeneral()
			sections = append(sections, slices.DeleteFunc(p.sections, func(s *section) bool { return s.template })...)
		}
	}
	if err := f.addSections(sections); err != nil {
		return nil, err
	}
	for _, path := range paths {
		f.lookBeside(path)
	}
	return f.Config, f.checkSize()
}

func (f *files) asteriskFilesIn(dir string) (paths []string) {
	for _, name := range asteriskFiles {
		for _, path := range glob(dir, name) {
			if exists(path) {
				paths = append(paths, path)
			} else { // as in a copy of FreePBX's directory
				f.gapf("%s is a link to a file that is not there: copy that file too, or name the files that it includes, such as sip_additional.conf", path)
			}
		}
	}
	return paths
}

// lookBeside names the places where the PBX may have more devices.
func (f *files) lookBeside(path string) {
	dir := path
	if !isDir(path) {
		dir = filepath.Dir(path)
	}
	for _, other := range f.asteriskFilesIn(dir) {
		if !f.seen[other] {
			f.gapf("%s was not read: name it too, or name the directory", other)
		}
	}
	for _, other := range slices.Concat(glob(dir, "sorcery.conf"), glob(dir, "extconfig.conf")) {
		lines, _ := newFiles("").lines(other) // it is only a hint
		if slices.ContainsFunc(lines, namesDatabase) {
			f.gapf("%s keeps endpoints in a database, which was not read: export them as CSV for `planctl import extensions`", other)
		}
	}
}

func namesDatabase(line string) bool {
	key, value, _ := strings.Cut(strings.ReplaceAll(line, " ", ""), "=")
	return key == "sippeers" || key == "endpoint" && strings.Contains(value, "realtime")
}

// inheritGeneral gives the devices of sip.conf and users.conf the defaults in [general].
func (p *parser) inheritGeneral() {
	general := p.find("general", "")
	if general == nil {
		return
	}
	for _, s := range p.sections {
		for _, key := range []string{"context", "hassip", "hasiax"} {
			if _, own := s.values[key]; !own && general.has(key) && s.kind() != "endpoint" {
				s.values[key] = general.values[key]
			}
		}
	}
}

// objectKey names a PJSIP object. Those of different types may share a name.
type objectKey struct{ kind, name string }

// objects holds what PJSIP's other objects say of its endpoints.
type objects struct {
	byKey                  map[objectKey]*section
	identified, registered map[string]bool // by endpoint
	registrationAuths      map[string]bool
}

func (f *files) addSections(sections []*section) error {
	o := objects{map[objectKey]*section{}, map[string]bool{}, map[string]bool{}, map[string]bool{}}
	var devices []*section
	for _, s := range sections {
		key := objectKey{s.kind(), s.name}
		if key.kind == "peer" || key.kind == "user" {
			key.kind = "friend"
		}
		switch first := o.byKey[key]; {
		case slices.Contains([]string{"general", "authentication"}, strings.ToLower(s.name)) && key.kind == "":
			continue
		case first != nil && key.kind == "endpoint":
			return fmt.Errorf("%s: the endpoint %.64q is also at %s, and Asterisk would refuse that: remove one", s.place, s.name, first.place)
		case first != nil && key.kind == "friend": // one device, written as a user and a peer
			maps.Copy(first.values, s.values)
			continue
		}
		switch o.byKey[key] = s; key.kind {
		case "identify":
			o.identified[s.values["endpoint"]] = true
		case "registration":
			o.registered[cmp.Or(s.values["endpoint"], s.name)], o.registrationAuths[s.values["outbound_auth"]] = true, s.has("outbound_auth")
		case "endpoint", "wizard", "friend", "":
			devices = append(devices, s)
		}
	}
	for _, s := range devices {
		switch s.kind() {
		case "endpoint":
			f.Devices = append(f.Devices, o.endpoint(s))
		case "wizard":
			f.Devices = append(f.Devices, wizard(s))
		case "":
			f.addUser(s)
		default:
			f.Devices = append(f.Devices, peer(s))
		}
	}
	return nil
}

// signs are what tells a phone from a carrier, in any of the files.
type signs struct {
	registersHere bool // it tells the PBX its address
	hasPassword   bool // the PBX asks it for one
	fixed         bool // the files give its address
	logsIn        bool // the PBX sends it a password
}

func (s signs) judge(d Device) Device {
	switch {
	case strings.EqualFold(d.Name, "anonymous"):
		d.Role, d.Why = Skip, "it takes the calls of anyone who is not known"
	case d.Registers:
		d.Role, d.Why = Carrier, "the PBX registers with it"
	case carrierContext.MatchString(d.Context):
		d.Role, d.Why = Carrier, "its context is one for calls from outside"
	case s.registersHere && (!s.fixed || d.hasExtension() || s.hasPassword && !s.logsIn):
		d.Role, d.Why = Phone, "it registers with the PBX"
	case d.hasExtension() && (!s.logsIn || s.hasPassword):
		d.Role, d.Why = Phone, "it has an extension number"
	case s.fixed:
		d.Role, d.Why = Carrier, "it has a fixed address"
	case s.hasPassword:
		d.Role, d.Why = Phone, "it logs in to the PBX"
	case s.logsIn:
		d.Role, d.Why = Carrier, "the PBX logs in to it"
	default:
		d.Role, d.Why = Skip, "it has no address, password or number"
	}
	return d
}

func (o objects) endpoint(s *section) Device {
	d := Device{Name: s.name, Place: s.place, Context: s.values["context"]}
	signs := signs{hasPassword: s.has("auth"), fixed: o.identified[s.name], logsIn: s.has("outbound_auth")}
	mailboxes := s.values["mailboxes"]
	for name := range strings.SplitSeq(s.values["aors"], ",") {
		if aor := o.byKey[objectKey{"aor", strings.TrimSpace(name)}]; aor != nil {
			signs.registersHere = signs.registersHere || isPositive(aor.values["max_contacts"])
			signs.fixed = signs.fixed || aor.has("contact")
			mailboxes = cmp.Or(mailboxes, aor.values["mailboxes"])
		}
	}
	d.Registers = o.registered[s.name] || o.registrationAuths[s.values["outbound_auth"]]
	d.describe(s.values["callerid"], mailboxes)
	return signs.judge(d)
}

func wizard(s *section) Device {
	d := Device{Name: s.name, Place: s.place, Context: s.values["endpoint/context"], Registers: s.yes("sends_registrations")}
	d.clue(s.values["hint_exten"], FromHint)
	d.describe(s.values["endpoint/callerid"], cmp.Or(s.values["endpoint/mailboxes"], s.values["aor/mailboxes"]))
	return signs{
		registersHere: s.yes("accepts_registrations") || isPositive(s.values["aor/max_contacts"]),
		hasPassword:   s.yes("accepts_auth"),
		fixed:         s.has("remote_hosts") || s.has("aor/contact") || s.has("identify/match"),
		logsIn:        s.yes("sends_auth"),
	}.judge(d)
}

// peer reads a section of sip.conf, whose type proves nothing.
func peer(s *section) Device {
	d := Device{Name: s.name, Tech: "SIP", Place: s.place, Context: s.values["context"], Registers: s.has("callbackextension")}
	if strings.HasPrefix(filepath.Base(s.place.File), "iax") {
		d.Tech = "IAX2"
	}
	d.clue(s.values["cid_number"], FromCallerID)
	d.describe(s.values["callerid"], s.values["mailbox"])
	d.clue(s.values["regexten"], FromHint)
	d.clue(s.values["alternateexten"], FromAlias)
	d.CallerName = cmp.Or(d.CallerName, displayName(strings.Trim(s.values["fullname"], `"`)))
	roams := s.values["host"] == dynamic
	fixed := s.has("host") && !roams
	logsIn := fixed && (s.has("remotesecret") || s.has("fromuser") || s.has("fromdomain")) // a secret may be for either direction
	return signs{registersHere: roams, hasPassword: !logsIn && (s.has("secret") || s.has("md5secret")), fixed: fixed, logsIn: logsIn}.judge(d)
}

// addUser reads a section with no type, which is a device only in users.conf. Its name is its extension.
func (f *files) addUser(s *section) {
	d := peer(s)
	channel := cmp.Or(s.values["dahdichan"], s.values["zapchan"])
	_, saysSIP := s.values["hassip"]
	switch {
	case s.yes("hassip"):
	case s.yes("hasiax"):
		d.Tech = "IAX2"
	case isPositive(channel):
		d.Tech, d.Name, d.Role, d.Why = "DAHDI", channel, Phone, "it has a DAHDI channel"
	case !saysSIP && s.has("fullname") && s.values["host"] == dynamic:
	case saysSIP || s.has("fullname"):
		d.Role, d.Why = Skip, "it has none of hassip, hasiax and dahdichan"
	default:
		if len(s.values) > 0 || s.name != "0" { // FreePBX opens its files with an empty [0]
			f.gapf("%s: [%.64s] has no type", s.place, displayName(s.name))
		}
		return
	}
	if d.Role != Skip && (s.has("trunkname") || s.has("trunkstyle")) {
		d.Role, d.Why = Carrier, "it has a trunkname or trunkstyle"
	}
	if i := slices.IndexFunc(d.Numbers, func(c Clue) bool { return c.Source == FromName }); i > 0 {
		d.Numbers[0], d.Numbers[i] = d.Numbers[i], d.Numbers[0]
	}
	f.Devices = append(f.Devices, d)
}

func isPositive(text string) bool {
	n, err := strconv.Atoi(text)
	return err == nil && n > 0
}

// describe gives a device its name and numbers.
func (d *Device) describe(callerID, mailboxes string) {
	name, digits := splitCallerID(callerID)
	if name != "device" && name != "asreceived" { // the first is FreePBX's placeholder
		d.CallerName = displayName(name)
	}
	d.clue(digits, FromCallerID)
	d.clue(d.Name, FromName)
	if end := strings.IndexAny(mailboxes+",", "@,&"); end > 0 {
		d.clue(mailboxes[:end], FromMailbox)
	}
}

// splitCallerID reads "Name" <201> and its looser forms, as main/callerid.c does.
func splitCallerID(text string) (name, digits string) {
	unquote := func(name string) string {
		return strings.NewReplacer(`\"`, `"`, `\\`, `\`, `"`, "").Replace(strings.TrimSpace(name))
	}
	if i := strings.LastIndexByte(text, '<'); i >= 0 {
		digits, _, _ = strings.Cut(text[i+1:], ">")
		return unquote(text[:i]), digits
	}
	if strings.Trim(separators.Replace(text), "0123456789+") == "" {
		return "", text
	}
	return unquote(text), ""
}
