package bench

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"net"
	"slices"
	"sync"
	"testing"
	"time"

	"pinx/test/rig"
	"pinx/test/sipua"
)

const (
	askers            = 8
	questionsPerRound = 4000
	replayAddress     = "127.0.0.1:4574"
)

// BenchmarkQuestions records what a real PBX asks about a phone's outside call, and asks that again
// and again with other numbers: of a router, and of a server that replays the router's part.
func BenchmarkQuestions(b *testing.B) {
	for _, pbx := range []struct {
		flavour rig.Flavour
		router  string
	}{{rig.Asterisk22, "agi-router"}, {rig.FreeSWITCH, "esl-router"}} {
		b.Run(pbx.router, func(b *testing.B) {
			site := newSite(b, pbx.flavour)
			site.Start(b)
			d := record(b, site, func() { callAbroad(b, site) })
			router := startRouter(b, pbx.router, full.planFile(b), routerAddress)
			router.await(b, func() error { return listening(routerAddress) })
			router.settle(b)
			d.startReplay(b, replayAddress)

			numbers, p99 := someNumbers(), map[string][]span{}
			measure := func(address string) func() perSecond {
				return func() perSecond {
					round := len(p99[address]) % (len(numbers) / questionsPerRound)
					rate, waits := d.load(b, address, numbers[round*questionsPerRound:])
					p99[address] = append(p99[address], percentile(waits, 99))
					return rate
				}
			}
			rates := inTurns(21, measure(routerAddress), measure(replayAddress))
			compare(pbx.router+" questions", rates[0], rates[1], atLeastPercent(85))
			compare(pbx.router+" p99", median(p99[routerAddress]), median(p99[replayAddress]), atMostTimes(1.5))
		})
	}
}

// newSite lays out the hub, with as few phones as can be.
func newSite(b *testing.B, flavour rig.Flavour) *rig.Site {
	b.Helper()
	flavour.Require(b)
	return rig.NewSite(b, flavour, rig.NewPlan(b, tiny.sql()), hub)
}

// callAbroad makes a call that the first carrier answers.
func callAbroad(b *testing.B, site *rig.Site) {
	b.Helper()
	agent := site.Peer(phone).Agent
	out, err := agent.Dial(sipua.Invite{URI: agent.URI(outside + abroad)})
	check(b, err)
	ctx, cancel := out.UntilRefused(b.Context())
	defer cancel()
	in, err := site.Peer("carrier0").Agent.Accept(ctx)
	check(b, err)
	check(b, in.Reply(200))
	_, err = out.Final(ctx)
	check(b, errors.Join(err, out.Hangup(ctx)))
}

// load has the askers ask as fast as they are answered.
func (d dialogue) load(b *testing.B, address string, numbers []string) (perSecond, []span) {
	b.Helper()
	waits, errs := make([]span, questionsPerRound), make([]error, askers)
	began := time.Now()
	var all sync.WaitGroup
	for first := range askers {
		all.Go(func() {
			a := asker{dialogue: d}
			for i := first; i < len(waits) && errs[first] == nil; i += askers {
				began := time.Now()
				errs[first] = a.ask(address, numbers[i])
				waits[i] = since(began)
			}
		})
	}
	all.Wait()
	check(b, errors.Join(errs...))
	return perSecond(questionsPerRound / time.Since(began).Seconds()), waits
}

// An asker says the PBX's part of a dialogue.
type asker struct {
	dialogue
	heard []byte
}

func (a *asker) ask(address, number string) error {
	conn, err := (&net.Dialer{KeepAlive: -1}).Dial("tcp", address)
	if err != nil {
		return err
	}
	defer conn.Close()
	var recordedMark, mark []byte
	routed := false
	for _, t := range a.dialogue {
		if t.Router {
			a.heard, err = t.hear(conn, a.heard)
			recordedMark, mark = markIn(t.Text), markIn(a.heard)
			routed = routed || bytes.Contains(a.heard, []byte("carrier3"))
		} else {
			text := bytes.ReplaceAll(t.Text, []byte(abroad), []byte(number))
			if mark != nil {
				text = bytes.ReplaceAll(text, recordedMark, mark)
			}
			_, err = conn.Write(text)
		}
		if err != nil {
			return err
		}
	}
	if !routed {
		return fmt.Errorf("%s: no leg for the last carrier in %q", number, a.heard)
	}
	// Wait for the server's close, then reset: no port lingers, and the next round finds as many free.
	_, _ = io.Copy(io.Discard, conn)
	return conn.(*net.TCPConn).SetLinger(0)
}

// markIn returns the random mark that agi-router wants between the values it reads, or nil.
func markIn(command []byte) []byte {
	rest, ok := bytes.CutPrefix(command, []byte(`GET FULL VARIABLE "`))
	if !ok {
		return nil
	}
	return rest[:slices.Index(rest, '$')]
}
