package console

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"html/template"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"sync"

	"pinx/internal/callfmt"
	"pinx/plan"
)

// maxField is the most bytes in one field of a form.
const maxField = 512

// page is one of the console's pages. Its template defines "content", and "controls" if it has a form.
// A view that comes with an error keeps the form on the page, to be corrected.
type page struct {
	Path     string
	Section  string // its entry in the menu
	template string
	build    func(*request) (view any, err error)
}

var menu = []page{
	{"/", "Try a call", "call", callPage},
	{"/directory", "Directory", "directory", directoryPage},
	{"/regions", "Regions", "regions", regionsPage},
	{"/trunks", "Trunks", "trunks", trunksPage},
	{"/routes", "Routes", "routes", routesPage},
	{"/rules", "Dial rules", "rules", rulesPage},
	{"/classes", "Classes", "classes", classesPage},
	{"/findings", "Findings", "findings", findingsPage},
	{"/history", "History", "history", historyPage},
	{"/guide", "Dialling guide", "guide", guidePage},
}

var pages = append(menu, page{"/number", "Directory", "number", numberPage}, page{"/edit", "History", "edit", editPage})

var functions = template.FuncMap{
	"link": link, "callLink": callLink, "numberLink": numberLink, "count": count, "name": describe, "inc": func(i int) int { return i + 1 },
	"outcome": callfmt.Outcome, "aside": isAside, "tally": describeTally, "kind": describeTrunkKind, "carries": describeRoutePlan,
}

// frame is what the template around every page is given.
type frame struct {
	Menu    []page
	Section string
	Title   string
	Status  status
	Problem error // in place of the content
	View    any
}

// titled is a view of one thing, which gives the page its name.
type titled interface{ title() string }

func (p page) handler(source *Source) http.HandlerFunc {
	parsed := sync.OnceValue(func() *template.Template {
		return template.Must(template.New("frame.html").Funcs(functions).ParseFS(files,
			"templates/frame.html", "templates/map.html", "templates/changes.html", "templates/"+p.template+".html"))
	})
	return func(w http.ResponseWriter, r *http.Request) {
		s := source.current()
		f, code := frame{Menu: menu, Section: p.Section, Title: p.Section, Status: s.status()}, http.StatusOK
		req := &request{s, r.Context(), r.URL.Query()}
		if f.Problem = req.withinLimits(); f.Problem == nil {
			f.View, f.Problem = p.build(req)
		}
		if v, ok := f.View.(titled); ok {
			f.Title = v.title()
		}
		switch {
		case errors.As(f.Problem, new(missing)):
			code = http.StatusNotFound
		case errors.As(f.Problem, new(unreadable)):
			code = http.StatusServiceUnavailable
		case f.Problem != nil:
			code = http.StatusBadRequest
		}
		var b bytes.Buffer
		if err := parsed().Execute(&b, f); err != nil {
			writeError(w, http.StatusInternalServerError, err)
			return
		}
		w.Header().Set("Content-Type", "text/html; charset=utf-8")
		w.WriteHeader(code)
		_, _ = b.WriteTo(w) // fails only if the client has gone
	}
}

// request is a question to a page.
type request struct {
	state
	ctx  context.Context
	form url.Values
}

// missing is the error for a thing that the plan does not have.
type missing struct{ what, name string }

func (m missing) Error() string { return fmt.Sprintf("the plan has no %s %.80q", m.what, m.name) }

// unreadable is the error of a page that reads the plan's file, and finds it locked, damaged or gone.
type unreadable struct{ error }

func (u unreadable) Error() string {
	return "the plan's file cannot be read just now: " + u.error.Error()
}

func (r *request) withinLimits() error {
	for name, values := range r.form {
		if slices.ContainsFunc(values, func(value string) bool { return len(value) > maxField }) {
			return fmt.Errorf("the field %.40q is longer than %d bytes", name, maxField)
		}
	}
	return nil
}

// exchange returns the exchange that the form names, or nil if it names none.
func (r *request) exchange() (*plan.Exchange, error) {
	name := r.form.Get("exchange")
	if x := r.plan.Exchange(name); x != nil || name == "" {
		return x, nil
	}
	return nil, missing{"site", name}
}

// exchangeOrFirst returns nil only for a plan that has no exchange.
func (r *request) exchangeOrFirst() (*plan.Exchange, error) {
	if r.form.Get("exchange") == "" && len(r.plan.Exchanges) > 0 {
		return r.plan.Exchanges[0], nil
	}
	return r.exchange()
}

// pager is the place of a page in a long list.
type pager struct {
	Total, Page    int
	Previous, Next string
}

// pageOf returns the part of a list that the form asks for.
func pageOf[T any](r *request, path string, all []T, size int) ([]T, pager, error) {
	p := pager{Total: len(all), Page: 1}
	if r.form.Has("page") {
		var err error
		if p.Page, err = strconv.Atoi(r.form.Get("page")); err != nil || p.Page < 1 {
			return nil, p, errors.New("the page must be a whole number from 1 on")
		}
	}
	address := func(page int) string {
		return link(path, "q", r.form.Get("q"), "exchange", r.form.Get("exchange"), "page", strconv.Itoa(page))
	}
	last := (len(all) + size - 1) / size
	if p.Page > 1 {
		p.Previous = address(p.Page - 1)
	}
	if p.Page < last {
		p.Next = address(p.Page + 1)
	}
	if p.Page > last {
		return nil, p, nil
	}
	return firstOf(all[(p.Page-1)*size:], size), p, nil
}

func firstOf[T any](list []T, n int) []T { return list[:min(n, len(list))] }

// link returns a path with a query of names and values in turn. It leaves out empty values.
func link(path string, pairs ...string) string {
	query := url.Values{}
	for i := 0; i+1 < len(pairs); i += 2 {
		if pairs[i+1] != "" {
			query.Add(pairs[i], pairs[i+1])
		}
	}
	return (&url.URL{Path: path, RawQuery: query.Encode()}).String()
}

// count writes a number of things, as in "1 site" and "50,000 numbers".
func count(n int, thing string) string {
	digits := strconv.Itoa(n)
	for i := len(digits) - 3; i > 0; i -= 3 {
		digits = digits[:i] + "," + digits[i:]
	}
	if n != 1 {
		thing += "s"
	}
	return digits + " " + thing
}

// enumerate writes "a, b and c", or the same with another last word.
func enumerate(items []string, and string) string {
	if len(items) < 2 {
		return strings.Join(items, "")
	}
	return strings.Join(items[:len(items)-1], ", ") + " " + and + " " + items[len(items)-1]
}
