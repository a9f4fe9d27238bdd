package doctor

import (
	"cmp"
	"encoding/xml"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"pinx/plan"
)

var freeswitchModules = []module{
	{"mod_sofia", "there are no SIP calls"},
	{"mod_event_socket", "no call can ask the router"},
	{"mod_loopback", "no call can ask the router"},
	{"mod_db", "night service, do-not-disturb and phones' forwards do not work"},
	{"mod_expr", "the fallback does not know an emergency service's call back"},
	{"mod_hash", "limits on calls do not hold"},
	{"mod_tone_stream", "there are no tones"},
	{"mod_dialplan_xml", callsFail}, {"mod_dptools", callsFail},
}

// profileSettings are those of pinx-profile.xml that must stay.
var profileSettings = []setting{
	{"auth-calls", "true", "anybody can call without a password"},
	{"inbound-reg-force-matching-username", "true", "a phone can register as another"},
	{"manual-redirect", "true", "a phone can forward a call to any host, past the plan"},
	{"channel-xml-fetch-on-nightmare-transfer", "true", "a phone can transfer a call to any host, past the plan"},
	{"p-asserted-id-parse", "verbatim", "callers' names are lost"},
	{"pass-callee-id", "false", "a connected number can pass without the plan's screening"},
	{"send-display-update", "false", "a number can be shown that the plan withholds"},
}

// node is an element of FreeSWITCH's configuration.
type node struct {
	XMLName    xml.Name
	Attributes []xml.Attr `xml:",any,attr"`
	Children   []node     `xml:",any"`
}

func (n *node) attribute(name string) string {
	for _, a := range n.Attributes {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

// settings returns some params and variables with the element's own on top.
func (n *node) settings(inherited map[string]string) map[string]string {
	all := map[string]string{}
	maps.Copy(all, inherited)
	for _, child := range n.Children {
		switch child.XMLName.Local {
		case "param", "variable":
			all[child.attribute("name")] = child.attribute("value")
		case "params", "variables", "settings":
			all = child.settings(all)
		}
	}
	return all
}

// each visits the elements with a name, and gives each the settings that it has or inherits.
func (n *node) each(name string, inherited map[string]string, visit func(*node, map[string]string)) {
	settings := n.settings(inherited)
	if n.XMLName.Local == name {
		visit(n, settings)
	}
	for i := range n.Children {
		if len(n.Children[i].Children) > 0 || n.Children[i].XMLName.Local == name {
			n.Children[i].each(name, settings, visit)
		}
	}
}

// locate returns a part of the configuration as FreeSWITCH now has it. That is empty if there is none.
func (e *exam) locate(path string) *node {
	var n node
	text := e.ask("xml_locate " + path)
	if !strings.HasPrefix(strings.TrimSpace(text), "<") {
		return &n
	}
	decoder := xml.NewDecoder(strings.NewReader(strings.ToValidUTF8(text, "?")))
	decoder.Strict = false
	if decoder.Decode(&n) != nil { // its message might quote a password
		e.err = cmp.Or(e.err, fmt.Errorf("%s: what `xml_locate %s` prints is not XML", e.console, path))
	}
	return &n
}

func (e *exam) global(name string) string {
	value := strings.TrimSpace(e.ask("global_getvar " + name))
	if strings.HasPrefix(value, "-ERR") { // as an empty answer is shown
		return ""
	}
	return value
}

func (e *exam) freeswitch() {
	if m := numbered.FindStringSubmatch(e.report.Version); m != nil && m[1] == "1" && len(m[2]) == 1 {
		e.warn(Version, "", "this FreeSWITCH is older than any that pinx is tested on", "upgrade it to 1.10 or later")
	}
	for _, m := range freeswitchModules {
		if strings.TrimSpace(e.ask("module_exists "+m.name)) != "true" {
			e.lacks(m, fmt.Sprintf("run `load %s`, and let modules.conf.xml load it", m.name))
		}
	}
	context := func(name string) *node { return e.locate("dialplan context name " + name) }
	e.release(len(context("pinx").Children) > 0, e.global("pinx_release"), "pinx.xml")
	e.routers(esl, e.global("pinx_router"), e.global("pinx_spare_router"))
	var mark string // a global outlives the file that set it
	installed := len(context("pinx-fallback").Children) > 0
	if installed {
		mark = e.global("pinx_fallback")
	}
	e.fallback(installed, mark, "pinx-fallback.xml")
	services := context("pinx-services")
	for _, name := range e.services() {
		if !serves(services, name) {
			e.lacksService(name, "pinx-services.xml")
		}
	}
	if len(e.locate("channels").Children) == 0 {
		e.fail(Setting, "", "pinx-channels.xml is not included, so a phone can transfer a call to any host, past the plan", "include it in freeswitch.xml, and run `reloadxml`")
	}
	gateways, open := e.profiles()
	e.users(gateways, open)
}

// serves reports whether any extension of a context may take a number. An expression that only PCRE reads may.
func serves(context *node, number string) (found bool) {
	context.each("condition", nil, func(c *node, _ map[string]string) {
		if c.attribute("field") == "destination_number" {
			matches, err := regexp.MatchString(c.attribute("expression"), number)
			found = found || matches || err != nil
		}
	})
	return found
}

// profiles judges those whose calls enter pinx. It returns all gateways, and whether there is such a profile.
func (e *exam) profiles() (gateways map[string]bool, found bool) {
	gateways = map[string]bool{}
	e.locate("configuration configuration name sofia.conf").each("profile", nil, func(p *node, settings map[string]string) {
		ours := settings["context"] == "pinx"
		found = found || ours
		for _, s := range profileSettings {
			if ours && s.differs(settings[s.name]) {
				e.fail(Setting, p.attribute("name"), fmt.Sprintf("a profile lacks the setting %s=%s, so %s", s.name, s.want, s.otherwise),
					"set it as pinx-profile.xml does, and restart the profile")
			}
		}
		if ours && settings["manage-presence"] == "true" && settings["presence-privacy"] != "true" {
			e.fail(Setting, p.attribute("name"), "a profile has lamps without presence-privacy=true, so they show callers who withhold their number",
				"set it as pinx-profile.xml does, and restart the profile")
		}
		if ours && slices.ContainsFunc([]string{"accept-blind-auth", "accept-blind-reg"}, func(name string) bool { return settings[name] == "true" }) {
			e.fail(NoPassword, p.attribute("name"), "a profile takes any password", "take out accept-blind-auth and accept-blind-reg, and restart the profile")
		}
		p.each("gateway", nil, func(g *node, _ map[string]string) {
			gateways[g.attribute("name")] = true
			own := g.settings(nil)
			if ours && own["caller-id-in-from"] != "true" {
				e.warn(Setting, g.attribute("name"), "some gateways lack caller-id-in-from=true, so From has their account's name and not the caller ID",
					"set it, unless the carrier wants the account there and reads P-Asserted-Identity")
			}
			if strings.HasPrefix(own["context"], "pinx") || own["pinx_endpoint"] != "" {
				e.fail(OpenTrunk, g.attribute("name"), "anybody who names a gateway in a request is given its context or its pinx_endpoint",
					"take both off the gateway, and make the trunk a user of the directory with a cidr")
			}
		})
	})
	if !found {
		e.warn(NotMoved, "", "no SIP profile has the context pinx, so no profile's settings were examined", "include pinx-profile.xml in sofia.conf, or give your own profile its settings and, once the trunks move, its context")
	}
	return gateways, found
}

func (e *exam) users(gateways map[string]bool, hasProfile bool) {
	directory, users := e.locate("directory"), map[string]bool{}
	directory.each("gateway", nil, func(g *node, _ map[string]string) { gateways[g.attribute("name")] = true })
	directory.each("user", nil, func(u *node, s map[string]string) {
		if u.attribute("type") == "pointer" {
			return
		}
		name := cmp.Or(s["pinx_endpoint"], u.attribute("id"))
		users[name] = true
		l, moved := e.line(name), strings.HasPrefix(s["user_context"], "pinx") || s["user_context"] == "" && hasProfile
		if e.unknown(name, moved); l == nil && !moved && e.Plan != nil {
			return
		}
		if !moved {
			e.notMoved(name, "when it is their turn, set each one's user_context to pinx")
		}
		// FreeSWITCH takes any password from a user who has none, even one with a cidr.
		switch {
		case s["password"]+s["a1-hash"] != "" && s["password"] != stockPassword:
		case s["password"] == stockPassword:
			e.fail(NoPassword, name, "some users have the password that FreeSWITCH comes with", "give each a long password of its own")
		case s["allow-empty-password"] == "false":
		case l != nil && l.Trunk != nil || l == nil && u.attribute("cidr") != "":
			e.fail(OpenTrunk, name, "anybody who logs in with a trunk's name is taken for that trunk", "give the domain the param allow-empty-password=false")
		default:
			e.fail(NoPassword, name, "some phones have no password, so anybody can call at their cost",
				"give each a long password, and the domain the param allow-empty-password=false")
		}
	})
	for _, name := range slices.Sorted(maps.Keys(gateways)) {
		if !users[name] {
			e.unknown(name, false)
			e.report.Endpoints++
		}
	}
	if e.report.Endpoints += len(users); len(users) == 0 && e.hasBinding() {
		e.warn(NotInPBX, "", "the directory is in a database, which the console does not list, so no user was examined", "compare it with `planctl export extensions` by hand")
		e.absent(func(l *plan.Line) bool { return l.Access != nil || gateways[l.Endpoint] || e.exists(l) })
		return
	}
	e.absent(func(l *plan.Line) bool {
		return l.Access != nil && users[l.Endpoint] || l.Trunk != nil && gateways[l.Endpoint]
	})
}

const stockPassword = "1234"

// hasBinding reports whether a module is loaded that may serve the directory from elsewhere.
func (e *exam) hasBinding() bool {
	return slices.ContainsFunc([]string{"mod_xml_curl", "mod_lua"}, func(name string) bool { return strings.TrimSpace(e.ask("module_exists "+name)) == "true" })
}

// exists asks for a gateway that no file has.
func (e *exam) exists(l *plan.Line) bool {
	return strings.Contains(e.ask("sofia status gateway "+l.Endpoint), "Profile")
}
