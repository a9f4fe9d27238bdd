package console

import (
	"crypto/sha256"
	"crypto/subtle"
	"fmt"
	"net"
	"net/http"
	"net/netip"
	"net/url"
	"slices"
	"strings"

	"pinx/internal/cli"
)

// policy lets a page load the console's own style and script, and nothing else.
const policy = "default-src 'none'; style-src 'self'; script-src 'self'; img-src 'self'; connect-src 'self'; " +
	"form-action 'self'; base-uri 'none'; frame-ancestors 'none'"

// Guard says who may use the console. The zero Guard admits whoever calls it by a loopback name.
type Guard struct {
	// Token, unless empty, must come with each request: as a bearer token, or as a Basic password.
	Token string
	// Hosts are the names, other than localhost, that the Host header may hold.
	Hosts []string
}

// Listen opens an address, but none that another machine could use with no token.
func (g Guard) Listen(address string) (net.Listener, error) {
	addr, err := net.ResolveTCPAddr("tcp", address)
	switch {
	case err != nil:
		return nil, cli.Usagef("--listen: %v", err)
	case g.Token == "" && !addr.IP.IsLoopback():
		return nil, cli.Usagef("--listen %s is not on loopback, so it needs --token or $PINX_TOKEN", address)
	case g.Token == "" && len(g.Hosts) > 0:
		return nil, cli.Usagef("--host lets other machines in, so it needs --token or $PINX_TOKEN")
	}
	return net.Listen("tcp", addr.String())
}

func (g Guard) protect(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		h := w.Header()
		h.Set("Content-Security-Policy", policy)
		h.Set("X-Content-Type-Options", "nosniff")
		h.Set("Referrer-Policy", "no-referrer")
		h.Set("Cross-Origin-Resource-Policy", "same-origin")
		h.Set("Cache-Control", "no-store")
		switch name := hostName(r.Host); {
		case !g.knows(name):
			writeError(w, http.StatusForbidden, fmt.Errorf("the console does not answer to %.80q: start it with --host and --token to allow that", name))
		case r.URL.Path != healthPath && !g.admits(r):
			h.Set("WWW-Authenticate", `Basic realm="pinx: any user name, and the token as password"`)
			writeError(w, http.StatusUnauthorized, fmt.Errorf("the console at %s needs its token", name))
		default:
			next.ServeHTTP(w, r)
		}
	})
}

func hostName(host string) string {
	return strings.ToLower(strings.TrimSuffix((&url.URL{Host: host}).Hostname(), "."))
}

// knows keeps out a web page whose own name has been pointed at this machine. An address cannot be
// pointed anywhere, so with a token any will do.
func (g Guard) knows(name string) bool {
	if ip, err := netip.ParseAddr(name); err == nil {
		return ip.IsLoopback() || g.Token != ""
	}
	return name == "localhost" || slices.ContainsFunc(g.Hosts, func(host string) bool { return hostName(host) == name })
}

func (g Guard) admits(r *http.Request) bool {
	_, given, _ := r.BasicAuth()
	if scheme, token, _ := strings.Cut(r.Header.Get("Authorization"), " "); strings.EqualFold(scheme, "Bearer") {
		given = token
	}
	got, want := sha256.Sum256([]byte(given)), sha256.Sum256([]byte(g.Token))
	return g.Token == "" || subtle.ConstantTimeCompare(got[:], want[:]) == 1
}
