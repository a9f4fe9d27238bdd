package bench

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"time"

	"pinx/test/rig"
	"pinx/test/routertest"
)

const (
	callsPerRound = 1000
	callsAtOnce   = 8
)

// staticDialplan is the least that puts the same call through. Without I, Asterisk sends re-INVITEs.
const staticDialplan = `[pinx](+)
exten => _6X.,1,Set(CALLERID(num)=+12055550100)
 same => n,Dial(PJSIP/+${EXTEN:1}@carrier0,,I)
`

// BenchmarkCalls has SIPp call abroad from a tie, through Asterisk, to a SIPp that is the carrier.
// Each call is answered and hung up at once.
func BenchmarkCalls(b *testing.B) {
	require(b, "sipp", "sip-tester")
	site := newSite(b, rig.Asterisk22)
	check(b, os.WriteFile(filepath.Join(site.Dir, "extra.conf"), []byte(staticDialplan), 0o644))
	site.Quiet = true
	site.Start(b)
	tie, carrier := site.Peer("to101"), site.Peer("carrier0")
	check(b, tie.Agent.Close())
	check(b, carrier.Agent.Close())
	start(b, "sipp", "-sn", "uas", "-nostdin", "-i", carrier.Addr.Addr().String(), "-p", fmt.Sprint(carrier.Addr.Port()))

	// SIPp's own scenario, with a desk's number for the caller. Printing it ends with status 99.
	scenario, _ := exec.Command("sipp", "-sd", "uac").Output()
	path := filepath.Join(b.TempDir(), "caller.xml")
	check(b, os.WriteFile(path, bytes.ReplaceAll(scenario, []byte("sip:sipp@"), []byte("sip:101"+phone+"@")), 0o644))
	calls := func(dialled string, count int) perSecond {
		took := timed(b, "sipp", site.Addr.String(), "-sf", path, "-nostdin", "-s", dialled,
			"-i", tie.Addr.Addr().String(), "-p", fmt.Sprint(tie.Addr.Port()), "-timeout", "60", "-timeout_error",
			"-m", fmt.Sprint(count), "-l", fmt.Sprint(callsAtOnce), "-r", "100000")
		return perSecond(float64(count) / time.Duration(took).Seconds())
	}

	address, planFile := site.Router.Addr.String(), full.copyOfPlan(b)
	routertest.Edit(b, planFile, `INSERT INTO routes (trunk, prefix) VALUES ('carrier0', '`+abroad+`')`) // the cheapest, as in the site's plan
	d := record(b, site, func() { calls("+"+abroad, 1) })
	rates := inTurns(7, func() perSecond {
		p := startRouter(b, "agi-router", planFile, address)
		defer p.stop()
		p.await(b, func() error { return listening(address) })
		p.settle(b)
		return calls("+"+abroad, callsPerRound)
	}, func() perSecond {
		defer d.startReplay(b, address).stop()
		return calls("+"+abroad, callsPerRound)
	}, func() perSecond {
		return calls("6"+abroad, callsPerRound)
	})
	compare("calls through Asterisk", rates[0], rates[1], atLeastPercent(95))
	compare("the same, beside a static dialplan", rates[0], rates[2], forInformation(atLeastPercent(100)))
}
