package bench

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"pinx/test/rig"
	"pinx/test/routertest"
)

const (
	callsAtOnce = 8
	callRounds  = 11
	// static is dialled before a number for the least dialplan that puts a call through.
	static = "6"
)

// Without the option I, Asterisk sends re-INVITEs.
const staticAsterisk = `[pinx](+)
exten => _6X.,1,Set(CALLERID(num)=+12055550100)
 same => n,Dial(PJSIP/+${EXTEN:1}@carrier0,,I)
`

const staticFreeSWITCH = `<extension name="static">
  <condition field="destination_number" expression="^6(\d+)$">
    <action application="bridge" data="{origination_caller_id_number=+12055550100}sofia/gateway/carrier0/+$1"/>
  </condition>
</extension>`

// BenchmarkCalls has SIPp call abroad from a tie, through a PBX, to a SIPp that is the carrier.
// Each call is answered and hung up at once, and meets no forward, group or switch.
func BenchmarkCalls(b *testing.B) {
	require(b, "sipp", "sip-tester")
	planFile := full.copyOfPlan(b)
	routertest.Edit(b, planFile, `INSERT INTO routes (trunk, prefix) VALUES ('carrier0', '`+abroad+`')`) // the cheapest, as in a site's own plan

	b.Run("Asterisk", func(b *testing.B) {
		routed, replayed := loadedAsterisk(b), loadedAsterisk(b)
		routed.serve(b, "agi-router", planFile)
		record(b, replayed.Site, func() { replayed.calls(b, "+", 1)() }).startReplay(b, replayed.Router.Addr.String())
		rates := inTurns(callRounds, routed.calls(b, "+", 500), replayed.calls(b, "+", 500), routed.calls(b, static, 500))
		compare("calls through Asterisk, beside a replaying server", rates[0], rates[1], atLeastPercent(95))
		compare("calls through Asterisk, beside a static dialplan", rates[0], rates[2], atLeastPercent(75))
	})
	b.Run("FreeSWITCH", func(b *testing.B) {
		routed := loadedFreeSWITCH(b)
		routed.serve(b, "esl-router", planFile)
		rates := inTurns(callRounds, routed.calls(b, "+", 150), routed.calls(b, static, 150))
		compare("calls through FreeSWITCH, beside a static dialplan", rates[0], rates[1], forInformation(atLeastPercent(100)))
	})
}

// A loadedSite has SIPp in place of a tie and a carrier.
type loadedSite struct {
	*rig.Site
	scenario string
}

func loadedAsterisk(b *testing.B) loadedSite {
	site := newSite(b, rig.Asterisk22)
	site.Quiet, site.Files = true, map[string]string{"extra.conf": staticAsterisk}
	site.Start(b)
	return withSIPp(b, site)
}

// loadedFreeSWITCH puts the static extension first in the shipped dialplan.
func loadedFreeSWITCH(b *testing.B) loadedSite {
	const entry = `<context name="pinx">`
	dialplan, err := os.ReadFile(filepath.Join(rig.Checkout(), "dialplan-examples", "freeswitch", "pinx.xml"))
	check(b, err)
	site := newSite(b, rig.FreeSWITCH)
	site.Quiet, site.Files = true, map[string]string{"pinx.xml": strings.Replace(string(dialplan), entry, entry+staticFreeSWITCH, 1)}
	site.Start(b)
	return withSIPp(b, site)
}

func withSIPp(b *testing.B, site *rig.Site) loadedSite {
	tie, carrier := site.Peer("to101"), site.Peer("carrier0")
	check(b, tie.Agent.Close())
	check(b, carrier.Agent.Close())
	start(b, "sipp", "-sn", "uas", "-nostdin", "-i", carrier.Addr.Addr().String(), "-p", fmt.Sprint(carrier.Addr.Port()))

	// SIPp's own scenario, with a desk's number for the caller. Printing it ends with status 99.
	scenario, _ := exec.Command("sipp", "-sd", "uac").Output()
	path := filepath.Join(b.TempDir(), "caller.xml")
	check(b, os.WriteFile(path, bytes.ReplaceAll(scenario, []byte("sip:sipp@"), []byte("sip:101"+phone+"@")), 0o644))
	return loadedSite{site, path}
}

// serve replaces the site's router by one with another plan.
func (s loadedSite) serve(b *testing.B, name, planFile string) {
	s.Router.Kill()
	address := s.Router.Addr.String()
	router := startRouter(b, name, planFile, address)
	router.await(b, func() error { return listening(address) })
	router.settle(b)
}

// calls returns a measurement of so many calls abroad, behind a prefix. It fails if any call does.
func (s loadedSite) calls(b *testing.B, prefix string, count int) func() perSecond {
	tie := s.Peer("to101").Addr
	return func() perSecond {
		took := timed(b, "sipp", s.Addr.String(), "-sf", s.scenario, "-nostdin", "-s", prefix+abroad,
			"-i", tie.Addr().String(), "-p", fmt.Sprint(tie.Port()), "-timeout", "60", "-timeout_error",
			"-m", fmt.Sprint(count), "-l", fmt.Sprint(callsAtOnce), "-r", "100000")
		return perSecond(float64(count) / time.Duration(took).Seconds())
	}
}
