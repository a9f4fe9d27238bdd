package console

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"

	"pinx/internal/edit"
	"pinx/plan"
	"pinx/store"
)

const (
	// editsAtFirst is how many edits the history lists, and maxEdits how many it can be asked for.
	editsAtFirst, maxEdits = 25, 400
	// The most rows and risks that are shown of an edit in the list, and on its own page.
	rowsInList, rowsOnPage = 5, 500
)

type historyView struct {
	HasFile bool
	Edits   []editView
	More    bool
	Next    string // lists more of them
}

type editView struct {
	edit.Edit
	Risks     []string
	MoreRisks int
	Rows      []rowView
	MoreRows  bool
}

type rowView struct {
	Table, Key string
	Tone       tone
	Verb       string
	Values     []valueView
}

// valueView has only one of its values for a row that was added or removed.
type valueView struct {
	Column        string
	Before, After store.Value
}

// keptHistory is the last history that was read. Counting an SQL client's edit of a rate deck takes
// seconds and keeps writers waiting, so it is not done for every visitor.
type keptHistory struct {
	mu      sync.Mutex
	version historyVersion
	history edit.History
}

// historyVersion changes with each write to the file, whether or not the plan then compiles.
type historyVersion struct {
	modified           time.Time
	failedLoads, limit int
}

func (k *keptHistory) read(r *request, limit int) (edit.History, error) {
	k.mu.Lock()
	defer k.mu.Unlock()
	if version := (historyVersion{r.loaded.Modified, r.loaded.FailedLoads, limit}); version != k.version {
		h, err := edit.ReadHistory(r.ctx, r.file, limit)
		if err != nil {
			return h, err
		}
		k.version, k.history = version, h
	}
	return k.history, nil
}

func historyPage(r *request) (any, error) {
	limit, err := strconv.Atoi(cmp.Or(r.form.Get("limit"), strconv.Itoa(editsAtFirst)))
	if err != nil || limit < 1 || limit > maxEdits {
		return nil, fmt.Errorf("the limit must be a whole number from 1 to %d", maxEdits)
	}
	if r.file == "" {
		return &historyView{}, nil
	}
	h, err := r.history.read(r, limit)
	if err != nil {
		return nil, unreadable{err}
	}
	v := &historyView{HasFile: true, More: h.More}
	for _, e := range h.Edits {
		v.Edits = append(v.Edits, viewOfEdit(e, rowsInList))
	}
	if h.More && limit < maxEdits {
		v.Next = link("/history", "limit", strconv.Itoa(min(4*limit, maxEdits))) + fmt.Sprint("#r", h.Edits[limit-1].Revision)
	}
	return v, nil
}

func editPage(r *request) (any, error) {
	text := r.form.Get("revision")
	revision, err := strconv.ParseInt(text, 10, 64)
	if err != nil || revision < 1 {
		return nil, errors.New("the revision must be a whole number from 1 on")
	}
	if r.file == "" {
		return nil, missing{"revision", text}
	}
	details, err := edit.ReadEditUpTo(r.ctx, r.file, plan.Revision(revision), rowsOnPage)
	if err != nil {
		return nil, errors.New(strings.Replace(err.Error(), r.file+": ", "the plan cannot show that edit: ", 1))
	}
	return viewOfEdit(details.Edit, rowsOnPage), nil
}

func (v editView) title() string { return fmt.Sprint("Revision ", v.Revision) }

func viewOfEdit(e edit.Edit, most int) editView {
	risks := e.RiskTexts()
	v := editView{Edit: e, Risks: firstOf(risks, most), MoreRisks: max(0, len(risks)-most), MoreRows: e.MoreRows || len(e.Rows) > most}
	for _, row := range firstOf(e.Rows, most) {
		v.Rows = append(v.Rows, viewOfRow(row))
	}
	return v
}

func viewOfRow(r edit.Row) rowView {
	v := rowView{Table: r.Table, Key: r.Key, Tone: warning, Verb: "changed"}
	switch {
	case r.Before == nil:
		v.Tone, v.Verb = good, "added"
	case r.After == nil:
		v.Tone, v.Verb = bad, "removed"
	}
	for _, column := range r.Columns {
		value := valueView{column, r.Before[column], r.After[column]}
		whole := value.Before + value.After
		if whole == "" || whole == "NULL" || whole == "''" {
			continue
		}
		// Package edit hides the column pin. One that an administrator has added may hold a PIN as well.
		if r.Table == "pins" && !slices.Contains([]string{"name", "class"}, column) {
			value.Before, value.After = "", ""
		}
		v.Values = append(v.Values, value)
	}
	return v
}

func describeTally(tables []edit.Tally) string {
	var added, changed, removed, parts []string
	note := func(list *[]string, n int, place string) {
		if n > 0 {
			*list = append(*list, count(n, "row")+place)
		}
	}
	for _, t := range tables {
		note(&added, t.Added, " to "+t.Table)
		note(&changed, t.Changed, " in "+t.Table)
		note(&removed, t.Removed, " from "+t.Table)
	}
	for i, list := range [][]string{added, changed, removed} {
		if len(list) > 0 {
			parts = append(parts, fmt.Sprintf("It %s %s.", []string{"adds", "changes", "removes"}[i], enumerate(list, "and")))
		}
	}
	return cmp.Or(strings.Join(parts, " "), "It changes no row.")
}
