package routing_test

import (
	"context"
	"fmt"
	"log"

	"pinx/routing"
	"pinx/store"
)

// A Berlin phone calls Munich. The tie comes first, and the carrier takes the overflow.
func ExampleRoute() {
	p, err := store.Compile(context.Background(), store.ExampleSQL) // or store.Load, for a file
	if err != nil {
		log.Fatal(err)
	}
	d := routing.Route(p, routing.Call{Exchange: "berlin", From: "201", Dialled: "7891201"})
	fmt.Println(d.Action, d.Destination)
	for _, leg := range d.Legs {
		fmt.Println(leg.Via, "is called as", leg.Called, "from", leg.Caller)
	}
	// Output:
	// dial level2:4891201
	// munich is called as level1:891201 from level1:30201
	// carrier-a is called as +498999998201 from +493023125201
}
