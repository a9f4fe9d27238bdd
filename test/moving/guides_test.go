package moving_test

import (
	"testing"

	"pinx/test/rig"
)

var asterisk = guide{
	name: "asterisk", endpoints: "pjsip.conf",
	before: []string{
		"error dialplan", "error fallback", "error open-trunk sim-box telco", "error router", "error service closed echo leave-message voicemail",
		"warning not-moved 1003 anna ben sim-box telco",
	},
	after: []string{"error module app_voicemail"}, // this PBX has none, and the plan sends unanswered calls there
	install: func(t *testing.T, site *rig.Site) {
		rewrite(t, site, "extensions.conf", `\[globals\]`, "[globals]\nPINX_ROUTER = "+site.Router.Addr.String(),
			`$`, "\n#include pinx.conf\n#include pinx-services.conf\n")
		rewrite(t, site, "pinx-services.conf", `\[pinx-services\]`, "[pinx-services]\nexten => echo,1,Goto(phones,*43,1)")
		rewrite(t, site, "pjsip.conf", `^`, "#include pinx-pjsip.conf\n")
		site.Ask(t, "dialplan reload")
	},
	moveOne: func(t *testing.T, site *rig.Site) {
		rewrite(t, site, "pjsip.conf", `\[anna\]\(staff\)`, "[anna](staff,pinx-access)")
	},
	moveRest: func(t *testing.T, site *rig.Site) {
		rewrite(t, site, "pjsip.conf", `\]\(staff\)`, "](staff,pinx-access)", `\]\(media\)`, "](media,pinx-trunk)", `context = (lobby|incoming)\n`, "")
	},
	reload: func(t *testing.T, site *rig.Site) { site.Ask(t, "module reload res_pjsip.so") },
}

// The office keeps its own profile, and gives it the settings of pinx-profile.xml.
var freeswitch = guide{
	name: "freeswitch", endpoints: "freeswitch.xml", flags: []string{"--main-trunk", "telco", "--as", rig.Probe + "=skip"},
	before: []string{
		"error dialplan", "error fallback", "error open-trunk sim-box telco", "error router", "error service closed echo leave-message voicemail",
		"error setting", "warning not-in-plan probe", "warning not-moved", "warning not-moved 1003 anna ben sim-box telco",
	},
	install: func(t *testing.T, site *rig.Site) {
		include := func(name string) string { return "\n<X-PRE-PROCESS cmd=\"include\" data=\"" + name + "\"/>\n" }
		rewrite(t, site, "freeswitch.xml",
			`<section name="configuration">`, `<X-PRE-PROCESS cmd="set" data="pinx_router=`+site.Router.Addr.String()+`"/>`+include("pinx-channels.xml")+"$0",
			`<section name="dialplan">`, "$0"+include("pinx.xml")+include("pinx-services.xml"),
			`<param name="dial-string"`, `<param name="allow-empty-password" value="false"/>$0`,
			`<user id="probe".*`, "",
			`<param name="auth-calls".*`, `$0
				<param name="inbound-reg-force-matching-username" value="true"/>
				<param name="manual-redirect" value="true"/>
				<param name="channel-xml-fetch-on-nightmare-transfer" value="true"/>
				<param name="p-asserted-id-parse" value="verbatim"/>
				<param name="pass-callee-id" value="false"/>
				<param name="send-display-update" value="false"/>`)
		rewrite(t, site, "pinx-services.xml", `<context name="pinx-services">`, `$0
			<extension name="echo">
				<condition field="destination_number" expression="^echo$$"><action application="transfer" data="*43 XML staff"/></condition>
			</extension>`)
	},
	moveOne: func(t *testing.T, site *rig.Site) {
		rewrite(t, site, "freeswitch.xml", `"staff"(/>.*Anna)`, `"pinx"$1`)
	},
	moveRest: func(t *testing.T, site *rig.Site) {
		rewrite(t, site, "freeswitch.xml", `context" value="(staff|lobby|incoming)"`, `context" value="pinx"`)
	},
	reload: func(t *testing.T, site *rig.Site) { site.Ask(t, "sofia profile office rescan") },
}
