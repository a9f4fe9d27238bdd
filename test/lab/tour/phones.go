package main

import (
	"context"
	"fmt"
	"net"
	"net/netip"
	"time"

	"pinx/test/sipua"
)

// A site is a PBX as docker-compose.yml lays it out.
type site struct {
	name              string
	inside, published string
}

var (
	berlin  = site{"berlin", "172.29.155.11:5060", "127.0.0.1:15061"}
	munich  = site{"munich", "172.29.155.12:5060", "127.0.0.1:15062"}
	london  = site{"london", "172.29.155.13:5060", "127.0.0.1:15063"}
	carrier = site{"carrier", "172.29.155.20:5060", "127.0.0.1:15064"}
)

const (
	password     = "lab"
	startTimeout = 2 * time.Minute
)

// An account is a phone's.
type account struct {
	site   site
	user   string
	onHost bool
}

func (a account) String() string { return a.user + "@" + a.site.name }

// phones holds the accounts that have registered.
type phones map[account]*sipua.Agent

// plugIn registers accounts, and waits for a PBX that is still starting.
func (p phones) plugIn(ctx context.Context, accounts ...account) error {
	for _, a := range accounts {
		if p[a] != nil {
			continue
		}
		agent, err := a.listen()
		if err != nil {
			return fmt.Errorf("%s: %w", a, err)
		}
		p[a] = agent
		if err := eventually(ctx, agent.Register); err != nil {
			return fmt.Errorf("%s cannot register; is the lab up? %w", a, err)
		}
	}
	return nil
}

func (a account) listen() (*sipua.Agent, error) {
	pbx := netip.MustParseAddrPort(a.site.inside)
	if a.onHost {
		pbx = netip.MustParseAddrPort(a.site.published)
	}
	route, err := net.DialUDP("udp4", nil, net.UDPAddrFromAddrPort(pbx)) // sends nothing
	if err != nil {
		return nil, err
	}
	defer route.Close()
	own := netip.AddrPortFrom(route.LocalAddr().(*net.UDPAddr).AddrPort().Addr(), 0)
	return sipua.Listen(sipua.Config{User: a.user, Password: password, Addr: own, PBX: pbx})
}

// unplug leaves no PBX with an address at which nobody would answer.
func (p phones) unplug() {
	for _, agent := range p {
		ctx, cancel := context.WithTimeout(context.Background(), time.Second)
		_ = agent.Unregister(ctx) // if not, the registration runs out
		cancel()
		agent.Close()
	}
}

// eventually repeats try, a second at a time, until it succeeds or the lab has had time to start.
func eventually(ctx context.Context, try func(context.Context) error) error {
	ctx, cancel := context.WithTimeout(ctx, startTimeout)
	defer cancel()
	for {
		turn, cancel := context.WithTimeout(ctx, time.Second)
		err := try(turn)
		cancel()
		if err == nil || ctx.Err() != nil {
			return err
		}
		time.Sleep(100 * time.Millisecond)
	}
}
