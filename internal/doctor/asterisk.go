package doctor

import (
	"cmp"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"

	"pinx/internal/callfmt"
	"pinx/plan"
)

var asteriskModules = []module{
	{"chan_pjsip", "there are no PJSIP calls"},
	{"res_agi", "no call can ask the router"},
	{"res_pjsip_authenticator_digest", "no phone is asked for its password"},
	{"res_pjsip_endpoint_identifier_ip", "no trunk is known by its address"},
	{"res_pjsip_header_funcs", "the router cannot read who is calling, or whether they withhold their number"},
	{"res_pjsip_caller_id", "caller IDs and connected numbers are not sent"},
	{"res_pjsip_diversion", "a phone's forward is not judged as one"},
	{"res_pjsip_refer", "no call can be transferred"},
	{"res_pjsip_rfc3326", "causes are lost, and ring groups leave missed calls"},
	{"app_originate", "callers are not shown the connected number"},
	{"app_playtones", "there is no second dial tone, and no tone after a feature code"},
	{"app_read", "no PIN or further digits can be read"},
	{"app_senddtmf", "no digits are sent after a trunk has answered"},
	{"app_softhangup", callsFail},
	{"func_db", "night service, do-not-disturb and phones' forwards do not work"},
	{"func_devstate", "the lamps of switches stay dark"},
	{"func_groupcount", "limits on calls do not hold"},
	{"func_hangupcause", "the next trunk is not tried when it should be"},
	{"func_timeout", "a silent router holds calls up"},
	{"app_dial", callsFail}, {"app_exec", callsFail}, {"app_stack", callsFail}, {"app_verbose", callsFail},
	{"func_callerid", callsFail}, {"func_channel", callsFail}, {"func_cut", callsFail}, {"func_dialplan", callsFail},
	{"func_global", callsFail}, {"func_logic", callsFail}, {"func_strings", callsFail}, {"func_uri", callsFail},
}

// The settings of pinx-pjsip.conf that must stay.
var (
	endpointSettings = []setting{
		{"message_context", "pinx-messages", "a text message runs the dialplan, and can make a call"},
		{"trust_id_inbound", "no", "a caller ID can pass without the plan's screening"},
		{"trust_connected_line", "no", "a connected number can pass without the plan's screening"},
		{"send_pai", "yes", "caller IDs and connected numbers are not sent as the plan says"},
		{"send_rpid", "no", "a number can be shown that the plan withholds"},
		{"send_diversion", "no", "a forwarder's number is shown even if it is withheld"},
		{"redirect_method", "user", "a phone can forward a call to any host, past the plan"},
		{"direct_media", "no", "each side learns the other's address"},
	}
	phoneSettings = append(slices.Clip(endpointSettings), setting{"trust_id_outbound", "no", "a phone is sent numbers that are withheld"})
	trunkSettings = append(slices.Clip(endpointSettings),
		setting{"trust_id_outbound", "yes", "a trusted carrier is not told who pays for a call with a withheld number"},
		setting{"allow_subscribe", "no", "a carrier can watch who is on the phone"})
)

var (
	runningModule = regexp.MustCompile(`(?m)^(\w+)\.so .*\d +Running\b`)
	extension     = regexp.MustCompile(`(?m)^ +'([^']+)' => `)
	global        = regexp.MustCompile(`(?m)^ *(PINX_\w+)=(.*)$`)
	listedName    = regexp.MustCompile(`(?m)^ *Endpoint: +([^\s/<]+)`)
	parameter     = regexp.MustCompile(`(?m)^ (\w+) +: ?(.*)$`)
	identify      = regexp.MustCompile(`(?m)^ *Identify: +[^\s<]`)
	numbered      = regexp.MustCompile(`(\d+)\.(\d+)`)
	safeName      = regexp.MustCompile(`^[\w.+:@-]+$`)
)

// all returns each match's first group, with its second if it has one.
func all(pattern *regexp.Regexp, text string) map[string]string {
	found := map[string]string{}
	for _, m := range pattern.FindAllStringSubmatch(text, -1) {
		found[m[1]] = strings.TrimSpace(m[len(m)-1])
	}
	return found
}

func (e *exam) asterisk() {
	if isTooOld(e.report.Version) {
		e.fail(Version, "", "this Asterisk is too old, so callers are not shown who answers", "upgrade it to 16.28, 18.14, 19.6 or later")
	}
	running := all(runningModule, e.ask("module show"))
	for _, m := range asteriskModules {
		if running[m.name] == "" {
			e.lacks(m, fmt.Sprintf("run `module load %s.so`, and let modules.conf load it", m.name))
		}
	}
	extensions := func(context string) map[string]string { return all(extension, e.ask("dialplan show "+context)) }
	release := strings.Join(slices.Collect(maps.Keys(extensions("pinx-release"))), " ")
	e.release(len(extensions("pinx")) > 0, release, "pinx.conf")
	globals := all(global, e.ask("dialplan show globals"))
	e.routers(agi, globals["PINX_ROUTER"], globals["PINX_SPARE_ROUTER"])
	e.fallback(len(extensions("pinx-fallback")) > 0, e.ask("dialplan show pinx-fallback-revision"), "pinx-fallback.conf")
	for _, name := range e.services() { // asked one by one, since a pattern or an include may serve it
		if len(extensions(name+"@pinx-services")) == 0 {
			e.lacksService(name, "pinx-services.conf")
		}
	}
	e.asteriskVoicemail()
	e.asteriskEndpoints()
}

// asteriskVoicemail asks for the application, not the module. Debian loads three voicemail modules, and
// one that declines to load takes the application with it, while the first is still listed as running.
func (e *exam) asteriskVoicemail() {
	if !strings.Contains(e.ask("dialplan show pinx-services"), " VoiceMail(") {
		return
	}
	if !strings.Contains(e.ask("core show applications like VoiceMail"), " VoiceMail:") {
		e.fail(Module, "app_voicemail", "Asterisk has no application VoiceMail, so a call that goes to voicemail is dropped",
			"let modules.conf load just one voicemail module, with noload for app_voicemail_imap.so and app_voicemail_odbc.so, and restart Asterisk")
	}
}

// isTooOld reports whether a version lacks PJSIP_RESPONSE_HEADER. One from Git has no number, and passes.
func isTooOld(version string) bool {
	m := numbered.FindStringSubmatch(version)
	if m == nil {
		return false
	}
	major, _ := strconv.Atoi(m[1])
	minor, _ := strconv.Atoi(m[2])
	first, fit := map[int]int{16: 28, 18: 14, 19: 6}[major]
	return major < 20 && (!fit || minor < first)
}

// endpoint is what Asterisk says of one.
type endpoint struct {
	name        string
	settings    map[string]string
	identified  bool // an identify section names it
	hasPassword bool
	err         error
}

// askers is how many consoles run at once. Each endpoint takes two questions.
const askers = 4

func (e *exam) asteriskEndpoints() {
	var endpoints []endpoint
	for _, m := range listedName.FindAllStringSubmatch(e.ask("pjsip list endpoints"), -1) {
		endpoints = append(endpoints, endpoint{name: m[1]})
	}
	var group sync.WaitGroup
	for first := range askers {
		group.Go(func() {
			for i := first; i < len(endpoints) && (i < askers || endpoints[i-askers].err == nil); i += askers {
				endpoints[i].err = e.readEndpoint(&endpoints[i])
			}
		})
	}
	group.Wait()
	has := map[string]bool{}
	for _, p := range endpoints {
		if p.err != nil {
			e.err = cmp.Or(e.err, fmt.Errorf("%s: endpoint %s: %w", e.console, callfmt.Plain(p.name), p.err))
		}
		has[p.name] = true
		e.judgeEndpoint(p)
	}
	e.report.Endpoints = len(endpoints)
	e.absent(func(l *plan.Line) bool {
		return has[l.Endpoint] || len(l.Endpoint) > listedLength && has[l.Endpoint[:listedLength]]
	})
}

// listedLength is where Asterisk's list cuts a name off.
const listedLength = 52

func (e *exam) readEndpoint(p *endpoint) error {
	if !safeName.MatchString(p.name) {
		return nil
	}
	text, err := e.console.Ask(e.ctx, "pjsip show endpoint "+p.name)
	p.settings, p.identified = all(parameter, text), identify.MatchString(text)
	for name := range strings.SplitSeq(p.settings["auth"], ",") {
		if name = strings.TrimSpace(name); err != nil || !safeName.MatchString(name) {
			continue
		}
		text, err = e.console.Ask(e.ctx, "pjsip show auth "+name)
		auth := all(parameter, text)
		// Nobody can log in to an auth that does not exist, so that is as safe as a password.
		p.hasPassword = p.hasPassword || len(auth) == 0 || auth["password"]+auth["md5_cred"]+auth["password_digest"]+auth["refresh_token"] != ""
	}
	return err
}

func (e *exam) judgeEndpoint(p endpoint) {
	context, l := p.settings["context"], e.line(p.name)
	templated := context == "pinx" || p.settings["message_context"] == "pinx-messages"
	moved := strings.Contains(context, "pinx")
	if e.unknown(p.name, context == "pinx"); len(p.settings) == 0 || l == nil && !templated && e.Plan != nil {
		return
	}
	isTrunk := l != nil && l.Trunk != nil || l == nil && !p.hasPassword && (p.identified || p.settings["outbound_auth"] != "")
	claimable := strings.Contains(p.settings["identify_by"], "username")
	switch {
	case p.hasPassword:
	case isTrunk && claimable:
		e.fail(OpenTrunk, p.name, "anybody who puts a trunk's name in From is taken for that trunk",
			"give each an identify section with the far end's addresses, and identify_by = ip; or, if it registers with this PBX, an auth")
	case isTrunk:
	case claimable || !p.identified:
		e.fail(NoPassword, p.name, "some phones have no password, so anybody can call at their cost", "give each an auth with a long password")
	default:
		e.warn(NoPassword, p.name, "some phones have no password, and are known only by their address", "give each an auth with a long password")
	}
	if !moved {
		e.notMoved(p.name, "when it is their turn, build each on the template pinx-access or pinx-trunk, and take out its own context")
	}
	settings, template := phoneSettings, "pinx-access"
	if isTrunk {
		settings, template = trunkSettings, "pinx-trunk"
	}
	for _, s := range settings {
		if value, shown := p.settings[s.name]; templated && shown && s.differs(value) {
			e.fail(Setting, p.name, fmt.Sprintf("the template's %s = %s does not hold, so %s", s.name, s.want, s.otherwise),
				fmt.Sprintf("build each on the template %s of this release, and take %s out of its section and its other templates", template, s.name))
		}
	}
}
