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
	callsPerRound = 500
	callsAtOnce   = 8
)

// dialplan adds two ways to make the same call: behind 5 with the replaying server for a router, and
// behind 6 with the least that puts it through. Without the option I, Asterisk sends re-INVITEs.
const dialplan = `[pinx](+)
exten => _5X.,1,Set(ARRAY(PINX_DIALLED,PINX_ROUTER)=+${EXTEN:1},` + replayAddress + `)
 same => n,Goto(pinx-ask,s,1)
exten => _6X.,1,Set(CALLERID(num)=+12055550100)
 same => n,Dial(PJSIP/+${EXTEN:1}@carrier0,,I)
`

// BenchmarkCalls has SIPp call abroad from a tie, through Asterisk, to a SIPp that is the carrier.
// Each call is answered and hung up at once.
func BenchmarkCalls(b *testing.B) {
	require(b, "sipp", "sip-tester")
	site := newSite(b, rig.Asterisk22)
	check(b, os.WriteFile(filepath.Join(site.Dir, "extra.conf"), []byte(dialplan), 0o644))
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
	d.startReplay(b, replayAddress)
	router := startRouter(b, "agi-router", planFile, address)
	router.await(b, func() error { return listening(address) })
	router.settle(b)

	behind := func(prefix string) func() perSecond {
		return func() perSecond { return calls(prefix+abroad, callsPerRound) }
	}
	rates := inTurns(21, behind("+"), behind("5"), behind("6"))
	compare("calls through Asterisk", rates[0], rates[1], atLeastPercent(95))
	compare("the same, beside a static dialplan", rates[0], rates[2], forInformation(atLeastPercent(100)))
}
