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
)

// staticExtension makes the same call behind a 6, with the least that puts it through.
const staticExtension = `
    <extension name="static">
      <condition field="destination_number" expression="^6(\d+)$">
        <action application="bridge" data="{origination_caller_id_number=+12055550100}sofia/gateway/carrier0/+$1"/>
      </condition>
    </extension>`

// BenchmarkFreeSWITCH has SIPp call abroad from a tie, through FreeSWITCH, to a SIPp that is the
// carrier. Each call is answered and hung up at once.
func BenchmarkFreeSWITCH(b *testing.B) {
	// FreeSWITCH polls its legs every 20 ms, so one call at a time would measure only that. With many
	// more at once its event thread falls behind, and calls wait for news of their answers.
	const rounds, count, atOnce = 5, 200, 12
	const entry = `<context name="pinx">`

	require(b, "sipp", "sip-tester")
	site := newSite(b, rig.FreeSWITCH)
	shipped, err := os.ReadFile("../../dialplan-examples/freeswitch/pinx.xml")
	check(b, err)
	site.Files = map[string]string{"pinx.xml": strings.Replace(string(shipped), entry, entry+staticExtension, 1)}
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
	behind := func(prefix string) func() perSecond {
		return func() perSecond {
			took := timed(b, "sipp", site.Addr.String(), "-sf", path, "-nostdin", "-s", prefix+abroad,
				"-i", tie.Addr.Addr().String(), "-p", fmt.Sprint(tie.Addr.Port()), "-timeout", "60", "-timeout_error",
				"-m", fmt.Sprint(count), "-l", fmt.Sprint(atOnce), "-r", "100000")
			return perSecond(count / time.Duration(took).Seconds())
		}
	}
	rates := inTurns(rounds, behind("+"), behind("6"))
	compare("calls through FreeSWITCH, beside a static dialplan", rates[0], rates[1], forInformation(atLeastPercent(100)))
}
