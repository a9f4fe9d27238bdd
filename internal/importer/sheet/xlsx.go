package sheet

import (
	"bytes"
	"errors"
	"fmt"
	"iter"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"
)

// MaxUnpacked is the most bytes that the parts of an xlsx file may come to.
const MaxUnpacked = 1 << 30

func (t *Table) readWorkbook(data []byte, f *finder) error {
	// With equal limits nothing is unpacked into temporary files, where secrets could stay behind.
	book, err := excelize.OpenReader(bytes.NewReader(data), excelize.Options{UnzipSizeLimit: MaxUnpacked, UnzipXMLSizeLimit: MaxUnpacked})
	if err != nil {
		return fmt.Errorf("it cannot be read as xlsx (%w): %s", err, saveAs)
	}
	defer book.Close()
	name, err := chooseSheet(book, f)
	if err != nil {
		return err
	}
	if book.SheetCount > 1 {
		t.Notef("the sheet %q was read", name)
	}
	if properties, err := book.GetWorkbookProps(); err == nil && properties.Date1904 != nil {
		t.from1904 = *properties.Date1904
	}
	s := worksheet(book, name)
	if s.merged, err = mergedCells(book, name); err != nil {
		return fmt.Errorf("its merged cells cannot be read (%w): %s", err, saveAs)
	}
	return t.fill(s, f)
}

// chooseSheet returns the sheet that was named, or else the one visible sheet that holds a table.
func chooseSheet(book *excelize.File, f *finder) (string, error) {
	all := book.GetSheetList()
	if want := f.options.Sheet; want != "" {
		if i := slices.IndexFunc(all, func(name string) bool { return strings.EqualFold(name, want) }); i >= 0 {
			return all[i], nil
		}
		return "", fmt.Errorf("it has no sheet %q, only %q", want, all)
	}
	var filled, headed []string
	for _, name := range all {
		if visible, _ := book.GetSheetVisible(name); !visible { // the name is the book's own
			continue
		}
		head, err := f.head(worksheet(book, name))
		if len(head) > 0 || err != nil {
			filled = append(filled, name)
		}
		if at, _ := f.header(head); at >= 0 {
			headed = append(headed, name)
		}
	}
	if headed == nil {
		headed = filled
	}
	switch len(headed) {
	case 0:
		return "", errors.New("it is empty, or an archive that is no xlsx workbook: " + saveAs)
	case 1:
		return headed[0], nil
	}
	return "", fmt.Errorf("the table could be in any of the sheets %q: choose one with --sheet", headed)
}

// worksheet gives the values that cells hold, not those that they show: a format may round a rate,
// or show a long prefix as 4.47E+11.
func worksheet(book *excelize.File, name string) sheet {
	var records iter.Seq2[record, error] = func(yield func(record, error) bool) {
		rows, err := book.Rows(name)
		if err != nil {
			yield(record{}, err)
			return
		}
		defer rows.Close()
		for row := 1; rows.Next(); row++ {
			cells, err := rows.Columns(excelize.Options{RawCellValue: true})
			for i, cell := range cells {
				cells[i] = trim(cell)
			}
			if len(cells) > MaxColumns {
				err = errTooWide(row)
			}
			if !yield(record{row, cells}, err) || err != nil {
				return
			}
		}
		if err := rows.Error(); err != nil {
			yield(record{}, err)
		}
	}
	return sheet{records: records, usual: Point, ragged: true}
}
