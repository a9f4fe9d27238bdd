package sipua

import (
	"crypto/md5"
	"crypto/rand"
	"fmt"
	"regexp"
	"strings"
)

var challengeField = regexp.MustCompile(`(\w+)=(?:"([^"]*)"|([^,\s]*))`)

// authorization returns the header that answers a 401 or 407 to request (RFC 3261 22.4).
func authorization(request, challenge *Message, user, password string) string {
	asked, answer := "WWW-Authenticate", "Authorization"
	if challenge.Status == 407 {
		asked, answer = "Proxy-Authenticate", "Proxy-Authorization"
	}
	field := map[string]string{}
	for _, m := range challengeField.FindAllStringSubmatch(challenge.Header(asked), -1) {
		field[m[1]] = m[2] + m[3]
	}
	// The PBXs do not compare this URI with the request's, which may be one that breaks quoting.
	uri := "sip:" + field["realm"]
	secret, target := hash(user, field["realm"], password), hash(request.Method, uri)

	header := fmt.Sprintf(`%s: Digest username=%q, realm=%q, nonce=%q, uri=%q, algorithm=MD5`,
		answer, user, field["realm"], field["nonce"], uri)
	if opaque := field["opaque"]; opaque != "" {
		header += fmt.Sprintf(`, opaque=%q`, opaque)
	}
	if field["qop"] == "" {
		return header + fmt.Sprintf(`, response=%q`, hash(secret, field["nonce"], target))
	}
	const count = "00000001"
	cnonce := rand.Text()
	return header + fmt.Sprintf(`, qop=auth, nc=%s, cnonce=%q, response=%q`,
		count, cnonce, hash(secret, field["nonce"], count, cnonce, "auth", target))
}

func hash(parts ...string) string {
	return fmt.Sprintf("%x", md5.Sum([]byte(strings.Join(parts, ":"))))
}
