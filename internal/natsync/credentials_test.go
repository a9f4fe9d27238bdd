package natsync

import (
	"crypto/ed25519"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/jwt/v2"
	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nkeys"
)

// admitsOnly checks that a plan gets through with the right settings, and not with the wrong ones.
func admitsOnly(t *testing.T, right *Cluster, wrong Cluster, complaint string) {
	t.Helper()
	err := publish(t, &wrong, "refused", Publication{})
	if says(t, err, complaint); strings.Contains(fmt.Sprint(err), "secret") {
		t.Errorf("the password is in %q", err)
	}
	must(t, publish(t, right, "admitted", Publication{}))
	f, _ := follow(t, right, mirrorPath(t))
	awaitMirror(t, f, "admitted")
}

func file(t *testing.T, content []byte) string {
	path := filepath.Join(t.TempDir(), "file")
	must(t, os.WriteFile(path, content, 0o600))
	return path
}

func TestPassword(t *testing.T) {
	t.Parallel()
	c := serve(t, server.Options{Username: "pinx", Password: "secret@1"})
	wrong := *c
	wrong.URLs = strings.Replace(c.URLs, "//", "//pinx:secret2@", 1)
	c.URLs = strings.Replace(c.URLs, "//", "//pinx:secret%401@", 1)
	admitsOnly(t, c, wrong, "Authorization Violation")
}

// identity is an NKey.
type identity struct {
	nkeys.KeyPair
	public string
	seed   []byte
}

func newIdentity(t *testing.T, kind nkeys.PrefixByte) (id identity) {
	var err error
	id.KeyPair, err = nkeys.CreatePair(kind)
	must(t, err)
	id.public, err = id.PublicKey()
	must(t, err)
	id.seed, err = id.Seed()
	must(t, err)
	return id
}

func (id identity) sign(t *testing.T, claims jwt.Claims) string {
	token, err := claims.Encode(id.KeyPair)
	must(t, err)
	return token
}

func TestNKey(t *testing.T) {
	t.Parallel()
	user := newIdentity(t, nkeys.PrefixByteUser)
	c := serve(t, server.Options{Nkeys: []*server.NkeyUser{{Nkey: user.public}}})
	wrong := *c
	c.NKey = file(t, user.seed)
	admitsOnly(t, c, wrong, "Authorization Violation")
}

func TestCredentialsFile(t *testing.T) {
	t.Parallel()
	operator, user := newIdentity(t, nkeys.PrefixByteOperator), newIdentity(t, nkeys.PrefixByteUser)
	system, account := newIdentity(t, nkeys.PrefixByteAccount), newIdentity(t, nkeys.PrefixByteAccount)
	rights := jwt.NewAccountClaims(account.public)
	rights.Limits.JetStreamLimits = jwt.JetStreamLimits{DiskStorage: -1, Streams: -1, Consumer: -1}
	accounts := new(server.MemAccResolver)
	must(t, accounts.Store(system.public, operator.sign(t, jwt.NewAccountClaims(system.public))))
	must(t, accounts.Store(account.public, operator.sign(t, rights)))
	credentials, err := jwt.FormatUserConfig(account.sign(t, jwt.NewUserClaims(user.public)), user.seed)
	must(t, err)

	c := serve(t, server.Options{TrustedKeys: []string{operator.public}, AccountResolver: accounts, SystemAccount: system.public})
	wrong := *c
	c.Credentials = file(t, credentials)
	admitsOnly(t, c, wrong, "Authorization Violation")
}

// selfSigned returns the files of a certificate for loopback, which is its own authority.
func selfSigned(t *testing.T) (cert, key string) {
	public, private, err := ed25519.GenerateKey(nil)
	must(t, err)
	template := &x509.Certificate{
		NotAfter: time.Now().Add(time.Hour), IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)}, IsCA: true, BasicConstraintsValid: true,
	}
	der, err := x509.CreateCertificate(rand.Reader, template, template, public, private)
	must(t, err)
	keyDER, err := x509.MarshalPKCS8PrivateKey(private)
	must(t, err)
	return file(t, pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: der})), file(t, pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: keyDER}))
}

func TestMutualTLS(t *testing.T) {
	t.Parallel()
	serverCert, serverKey := selfSigned(t)
	clientCert, clientKey := selfSigned(t)
	config, err := server.GenTLSConfig(&server.TLSConfigOpts{CertFile: serverCert, KeyFile: serverKey, CaFile: clientCert})
	must(t, err)
	config.ClientAuth = tls.RequireAndVerifyClientCert

	c := serve(t, server.Options{TLSConfig: config, TLSVerify: true})
	c.CA = serverCert
	says(t, publish(t, c, "no client certificate", Publication{}), "connect to NATS")
	c.Cert, c.Key = clientCert, clientKey
	wrong := *c
	wrong.CA = clientCert
	admitsOnly(t, c, wrong, "certificate")
}

func TestAnAuthorityRulesOutAServerWithoutTLS(t *testing.T) {
	t.Parallel()
	c := serve(t, server.Options{})
	c.CA, _ = selfSigned(t)
	says(t, publish(t, c, "in the clear", Publication{}), "secure connection not available")
}

func TestTheManualsSubjectsLetARouterFollowButNotPublish(t *testing.T) {
	t.Parallel()
	manual, err := os.ReadFile("../../docs/operations.md")
	must(t, err)
	rights := &server.Permissions{
		Publish:   &server.SubjectPermission{Allow: regexp.MustCompile(`(?m)^\$(JS|KV)\.\S+$`).FindAllString(string(manual), -1)},
		Subscribe: &server.SubjectPermission{Allow: []string{"_INBOX.>"}},
	}
	admin := serve(t, server.Options{Users: []*server.User{{Username: "admin", Password: "a"}, {Username: "router", Password: "r", Permissions: rights}}})
	router := *admin
	router.URLs = strings.Replace(admin.URLs, "//", "//router:r@", 1)
	admin.URLs = strings.Replace(admin.URLs, "//", "//admin:a@", 1)

	must(t, publish(t, admin, large(), Publication{}))
	says(t, publish(t, &router, "the router's", Publication{}), "Permissions Violation")
	f, _ := follow(t, &router, mirrorPath(t))
	awaitMirror(t, f, large())
}
