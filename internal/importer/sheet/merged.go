package sheet

import (
	"bytes"
	"strings"

	"github.com/xuri/excelize/v2"
)

// span is a cell that is merged with those below it. A workbook holds its value only in the first.
type span struct {
	index, last int
	value       string
}

// mergedCells returns a worksheet's spans by their first row.
func mergedCells(book *excelize.File, name string) (map[int][]span, error) {
	// Asking for them parses the whole sheet at once, so look first whether there are any.
	some := false
	book.Pkg.Range(func(path, part any) bool {
		data, _ := part.([]byte)
		some = strings.Contains(path.(string), "worksheets/") && bytes.Contains(data, []byte("mergeCell "))
		return !some
	})
	if !some {
		return nil, nil
	}
	merged, err := book.GetMergeCells(name, true)
	spans := map[int][]span{}
	for _, m := range merged {
		column, first, startErr := excelize.CellNameToCoordinates(m.GetStartAxis())
		_, last, endErr := excelize.CellNameToCoordinates(m.GetEndAxis())
		if startErr == nil && endErr == nil && last > first && column <= MaxColumns {
			spans[first] = append(spans[first], span{index: column - 1, last: last})
		}
	}
	return spans, err
}

// unmerger gives each row of data the values of the merged cells that reach down into it.
type unmerger struct {
	starts map[int][]span
	open   []span
}

func (u *unmerger) fill(r record) record {
	reaching := u.open[:0]
	for _, s := range u.open {
		if s.last < r.row {
			continue
		}
		for len(r.cells) <= s.index {
			r.cells = append(r.cells, "")
		}
		r.cells[s.index], reaching = s.value, append(reaching, s)
	}
	u.open = reaching
	for _, s := range u.starts[r.row] {
		s.value = r.cell(s.index)
		u.open = append(u.open, s)
	}
	return r
}
