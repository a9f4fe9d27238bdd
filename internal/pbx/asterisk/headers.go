package asterisk

import (
	"strconv"
	"strings"

	"pinx/internal/pbx"
	"pinx/internal/pbx/sipheader"
	"pinx/plan"
)

// answerSide is the value of PINX_SIDE on a SIP channel that was called. It turns PJSIP_HEADER into
// PJSIP_RESPONSE_HEADER, so one read serves for the caller and for a callee who is then transferred.
const answerSide = "RESPONSE_"

// header is one of the SIP headers that matter, other than From.
type header int

const (
	preferred header = iota
	asserted
	remoteParty
	privacy
	hops
	tieHistory
	to
	calledPartyID
	diversion
	headers
)

var headerNames = [headers]string{
	"P-Preferred-Identity", "P-Asserted-Identity", "Remote-Party-ID", "Privacy",
	pbx.HopsHeader, pbx.HistoryHeader, "To", "P-Called-Party-ID", "Diversion",
}

// maxLines is how many lines of one header are read. A caller who sends more of Privacy is restricted.
const maxLines = 4

// headerReads holds the expression for each line of each header.
var headerReads = func() (reads [headers][maxLines]string) {
	for h, name := range headerNames {
		for i := range maxLines {
			reads[h][i] = "${PJSIP_${PINX_SIDE}HEADER(read," + name + "," + strconv.Itoa(i+1) + ")}"
		}
		reads[h][0] = "${PJSIP_${PINX_SIDE}HEADER(read," + name + ")}"
	}
	return reads
}()

// sipFields is what is read from a PJSIP channel. Every read of a header makes Asterisk wait for
// another thread, whether the header is there or not. So the first round trip lists their names, and
// a second fetches the few that are there and matter.
type sipFields struct {
	side, request, from string
	names               string // of the header lines, with commas between
	listsAll            bool   // or else names has only those that start with P, as most that matter do
	tooOld              bool   // to list any, or to read those of an answer
	lines               [headers][maxLines]string
}

func (f *sipFields) want(r *reader) {
	f.listsAll, f.tooOld = r.version.listsHeaders(), r.version.tooOld()
	r.want(&f.side, "${PINX_SIDE}")
	r.want(&f.request, "${CHANNEL(pjsip,request_uri)}")
	r.want(&f.from, "${PJSIP_HEADER(read,From)}")
	if f.listsAll { // an answer's can only be listed by a prefix, and answerSide has a P to lend
		r.want(&f.names, "${PJSIP_${PINX_SIDE}HEADERS(${PINX_SIDE:3:1})}")
		return
	}
	r.want(&f.names, "${PJSIP_${PINX_SIDE}HEADERS(P)}")
	r.want(&f.lines[remoteParty][0], headerReads[remoteParty][0])
}

// wantPresent asks for the headers that matter on a line, which may be nil.
func (f *sipFields) wantPresent(r *reader, line *plan.Line) {
	last := privacy
	if line != nil && isTie(line) && f.side != answerSide {
		last = tieHistory
	}
	for h := range last + 1 {
		f.wantLines(r, h)
	}
	if line == nil || line.Trunk == nil || f.side == answerSide {
		return
	}
	switch line.Trunk.CalledFrom {
	case plan.CalledInTo:
		f.wantLines(r, to)
	case plan.CalledInPCalledPartyID:
		f.wantLines(r, calledPartyID)
	case plan.CalledInDiversion:
		f.wantLines(r, diversion)
	}
}

func (f *sipFields) wantLines(r *reader, h header) {
	for i := range min(f.count(h), maxLines) {
		r.want(&f.lines[h][i], headerReads[h][i])
	}
}

// count returns how many lines of a header are still to be read.
func (f *sipFields) count(h header) (n int) {
	complete := f.listsAll && f.side != answerSide
	switch {
	case f.tooOld, complete && f.names == "": // there is no list, or it was too long for Asterisk
		return maxLines
	case !f.listsAll && h == remoteParty:
		return 0
	case !complete && headerNames[h][0] != 'P':
		return 1
	}
	for name := range strings.SplitSeq(f.names, ",") {
		if strings.EqualFold(name, headerNames[h]) {
			n++
		}
	}
	if h == privacy && n > 0 { // Asterisk means to list each name once, and one day it may
		n++
	}
	return n
}

// value returns a header's lines, joined by commas (RFC 3261 7.3.1).
func (f *sipFields) value(h header) string {
	value := f.lines[h][0]
	for _, line := range f.lines[h][1:] {
		if line != "" {
			value += "," + line
		}
	}
	return value
}

func (f *sipFields) identity() sipheader.Headers {
	h := sipheader.Headers{Preferred: f.value(preferred), Asserted: f.value(asserted), RemoteParty: f.value(remoteParty), Privacy: f.value(privacy)}
	if f.side != answerSide {
		h.From = f.from
	}
	if f.count(privacy) > maxLines {
		h.Privacy = "id"
	}
	return h
}

// unreadable reports whether the party's headers cannot be read, as without res_pjsip_header_funcs.
func (f *sipFields) unreadable() bool {
	if f.side == answerSide {
		return f.tooOld
	}
	return f.request != "" && f.from == "" && f.names == ""
}
