package sample

import (
	"time"

	"pinx/plan"
	"pinx/routing"
)

// Occasion is what decides a call besides its caller and its digits.
type Occasion struct {
	At   time.Time
	Seed uint64
}

// On returns a call as it is made on the occasion.
func (o Occasion) On(call routing.Call) routing.Call {
	call.At, call.Seed = o.At, o.Seed
	return call
}

// The limits of Occasions.
const (
	horizon    = 8 * 24 * time.Hour
	stride     = 15 * time.Minute
	mostTimes  = 8
	mostClocks = 256
	draws      = 7
)

// clock is a route that is in force only at some times. It stands for all of its trunk's routes
// that have the same times.
type clock struct {
	trunk *plan.Trunk
	route plan.Route
}

// Occasions returns now, then a time for each other set of some plans' routes that is in force in
// the coming week and, if weights choose among ties, some more draws.
func Occasions(now time.Time, plans ...*plan.Plan) []Occasion {
	var clocks []clock
	var weighted bool
	for _, p := range plans {
		more, byWeight := survey(p, mostClocks/len(plans))
		clocks, weighted = append(clocks, more...), weighted || byWeight
	}
	occasions := []Occasion{{At: now}}
	seen := map[[mostClocks]bool]bool{inForce(clocks, now): true}
	for at := now.Truncate(stride).Add(stride); at.Sub(now) < horizon && len(occasions) < mostTimes; at = at.Add(stride) {
		if state := inForce(clocks, at); !seen[state] {
			seen[state], occasions = true, append(occasions, Occasion{At: at})
		}
	}
	if weighted {
		occasions = append(occasions, Draws(now)...)
	}
	return occasions
}

// Draws returns some occasions at one time, on which weights choose differently.
func Draws(at time.Time) (occasions []Occasion) {
	for seed := uint64(1); seed <= draws; seed++ {
		occasions = append(occasions, Occasion{at, seed})
	}
	return occasions
}

func survey(p *plan.Plan, most int) (clocks []clock, weighted bool) {
	seen := map[clock]bool{}
	for l := range Trunks(p) {
		for _, sort := range RoutePlans {
			for r := range l.Trunk.Routes(sort) {
				weighted = weighted || r.Weight != 0 && l.Trunk.Peer != nil
				if r.Schedule == plan.Always && r.ValidFrom == 0 && r.ValidTo == 0 {
					continue
				}
				times := clock{l.Trunk, plan.Route{Plan: sort, Schedule: r.Schedule, ValidFrom: r.ValidFrom, ValidTo: r.ValidTo}}
				if len(clocks) < most && !seen[times] {
					seen[times], clocks = true, append(clocks, clock{l.Trunk, r})
				}
			}
		}
	}
	return clocks, weighted
}

func inForce(clocks []clock, at time.Time) (state [mostClocks]bool) {
	for i, c := range clocks {
		offer, _ := c.trunk.Offer(c.route.Plan, c.route.Prefix, at)
		state[i] = offer == c.route
	}
	return state
}
