package console

import (
	"bytes"
	"errors"
	"fmt"
	"html/template"
	"net/http"
	"net/url"
	"strconv"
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
	{"/routes", "Routes", "routes", routesPage},
	{"/findings", "Findings", "findings", findingsPage},
	{"/guide", "Dialling guide", "guide", guidePage},
}

var pages = append(menu, page{"/number", "Directory", "number", numberPage})

var functions = template.FuncMap{"link": link, "count": count, "outcome": callfmt.Outcome, "callLink": callLink, "aside": isAside}

// frame is what the template around every page is given.
type frame struct {
	Menu    []page
	Section string
	Status  status
	Problem error // in place of the content
	View    any
}

func (p page) handler(source *Source) http.HandlerFunc {
	parsed := sync.OnceValue(func() *template.Template {
		return template.Must(template.New("frame.html").Funcs(functions).ParseFS(files,
			"templates/frame.html", "templates/map.html", "templates/"+p.template+".html"))
	})
	return func(w http.ResponseWriter, r *http.Request) {
		s := source.current()
		f, code := frame{Menu: menu, Section: p.Section, Status: s.status()}, http.StatusOK
		req := &request{s, r.URL.Query()}
		if f.Problem = req.withinLimits(); f.Problem == nil {
			f.View, f.Problem = p.build(req)
		}
		if errors.As(f.Problem, new(missing)) {
			code = http.StatusNotFound
		} else if f.Problem != nil {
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
	form url.Values
}

// missing is the error for a thing that the plan does not have.
type missing struct{ what, name string }

func (m missing) Error() string { return fmt.Sprintf("the plan has no %s %.80q", m.what, m.name) }

func (r *request) withinLimits() error {
	for name := range r.form {
		if len(r.form.Get(name)) > maxField {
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

// link returns a path with a query of names and values in turn. It leaves out empty values.
func link(path string, pairs ...string) string {
	query := url.Values{}
	for i := 0; i+1 < len(pairs); i += 2 {
		if pairs[i+1] != "" {
			query.Set(pairs[i], pairs[i+1])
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
