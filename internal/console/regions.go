package console

import (
	"slices"

	"pinx/plan"
)

type regionsView struct {
	Roots     []*regionNode
	Ranges    []plan.DDIRange
	Exchanges []*plan.Exchange
}

type regionNode struct {
	*plan.Region
	Numbers  int // in it and all below it
	Sites    []*plan.Exchange
	Children []*regionNode
}

func regionsPage(r *request) (any, error) {
	v := &regionsView{Ranges: slices.Collect(r.plan.DDIRanges()), Exchanges: r.plan.Exchanges}
	nodes := map[*plan.Region]*regionNode{}
	for _, region := range r.plan.Regions {
		node := &regionNode{Region: region}
		if nodes[region] = node; region.Parent == nil {
			v.Roots = append(v.Roots, node)
		} else {
			nodes[region.Parent].Children = append(nodes[region.Parent].Children, node)
		}
	}
	// A numbering boundary may run through an exchange, which then stands in several regions.
	place := func(region *plan.Region, x *plan.Exchange) {
		if node := nodes[region]; node != nil && !slices.Contains(node.Sites, x) {
			node.Sites = append(node.Sites, x)
		}
	}
	for _, x := range r.plan.Exchanges {
		place(x.Region, x)
	}
	for _, e := range r.plan.Entities {
		place(e.Region, e.Exchange)
		for region := e.Region; region != nil; region = region.Parent {
			nodes[region].Numbers++
		}
	}
	return v, nil
}
