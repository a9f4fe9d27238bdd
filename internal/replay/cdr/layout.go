package cdr

import (
	"cmp"
	"fmt"
	"strings"
)

// field is what a column may hold.
type field int

const (
	start field = iota
	answer
	end
	duration
	src
	dst
	did
	context
	account
	channel
	dstChannel
	app
	data
	gateway
	disposition
	cause
	id
	linkedID
	peerID
	fields
)

// headings gives each field its names in Asterisk, FreePBX and FreeSWITCH, without their underscores.
var headings = map[string]field{
	"start": start, "calldate": start, "startstamp": start, "starttime": start,
	"answer": answer, "answerstamp": answer, "answertime": answer,
	"end": end, "endstamp": end, "endtime": end, "duration": duration,
	"src": src, "source": src, "calleridnumber": src,
	"dst": dst, "destination": dst, "destinationnumber": dst, "did": did,
	"dcontext": context, "context": context, "destinationcontext": context, "accountcode": account,
	"channel": channel, "channelname": channel,
	"dstchannel": dstChannel, "destinationchannel": dstChannel, "bridgechannel": dstChannel,
	"lastapp": app, "lastapplication": app, "lastdata": data, "lastarg": data, "sipgatewayname": gateway,
	"disposition": disposition, "hangupcause": cause,
	"uniqueid": id, "uuid": id, "linkedid": linkedID, "bleguuid": peerID,
}

// layout says where the fields are.
type layout struct {
	columns [fields]int // from 1; 0 for a field that it lacks
	needed  int         // a shorter row has been cut off
	// linkedAtEnd says that the last two columns may be linkedid and sequence.
	linkedAtEnd bool
}

// The layouts that come without a header.
var (
	cdrCSV = func() layout {
		l := named("accountcode src dst dcontext clid channel dstchannel lastapp lastdata start answer end duration billsec disposition amaflags uniqueid")
		l.linkedAtEnd = true
		return l
	}()
	cdrCustom  = named("clid src dst dcontext channel dstchannel lastapp lastdata start answer end duration billsec disposition amaflags accountcode uniqueid")
	freePBX    = named("calldate clid src dst dcontext channel dstchannel lastapp lastdata duration billsec disposition amaflags accountcode uniqueid userfield did cnum cnam outbound_cnum outbound_cnam dst_cnam recordingfile linkedid")
	freeswitch = named("caller_id_name caller_id_number destination_number context start_stamp answer_stamp end_stamp duration billsec hangup_cause uuid bleg_uuid accountcode")
)

// isHeader stands for the layout of a row that names the columns.
var isHeader = new(layout)

func named(columns string) layout { return headed(strings.Fields(columns)) }

var unspaced = strings.NewReplacer("_", "", " ", "", "-", "", "\u00a0", "", "\ufeff", "", "#", "")

func headed(cells []string) (l layout) {
	for i, cell := range cells {
		if f, ok := headings[unspaced.Replace(strings.ToLower(cell))]; ok && l.columns[f] == 0 {
			l.columns[f] = i + 1
		}
	}
	for _, f := range []field{start, dst, channel, dstChannel, disposition, cause} {
		l.needed = max(l.needed, l.columns[f])
	}
	return l
}

func (l *layout) cell(cells []string, f field) string {
	if i := l.columns[f]; i > 0 && i <= len(cells) && cells[i-1] != "NULL" && cells[i-1] != `\N` {
		return cells[i-1]
	}
	return ""
}

// fits reports whether a row has its times and its channels where the layout has them.
func (l *layout) fits(cells []string) bool {
	if len(cells) < l.needed || !isTime(l.cell(cells, start)) {
		return false
	}
	for _, f := range []field{channel, dstChannel} {
		if name := l.cell(cells, f); name != "" && !strings.Contains(name, "/") {
			return false
		}
	}
	ended := l.cell(cells, end)
	return isTime(ended) || l.columns[end] == 0 || ended == "" && l.columns[channel] != 0
}

// layout returns that of the cells, or nil.
func (r *Reader) layout() *layout {
	if r.header != nil && r.header.fits(r.cells) {
		return r.header
	}
	for _, l := range []*layout{&cdrCSV, &cdrCustom, &freePBX, &freeswitch} {
		if r.header == nil && l.fits(r.cells) {
			return l
		}
	}
	l := headed(r.cells)
	if l.columns[start] == 0 || l.columns[dst] == 0 || l.columns[channel] == 0 && (l.columns[cause] == 0 || l.columns[src] == 0) {
		return nil
	}
	r.header = &l
	return isHeader
}

func (r *Reader) record(l *layout) (Record, error) {
	cell := func(f field) string { return l.cell(r.cells, f) }
	rec := Record{
		Row: r.row, Caller: digits(cell(src)), Dst: digits(cell(dst)), DID: digits(cell(did)), Context: cell(context), Account: cell(account),
		Channel: cell(channel), DstChannel: cell(dstChannel), App: strings.ToLower(cell(app)), Data: cell(data), Gateway: cell(gateway),
		Status: strings.ToUpper(cmp.Or(cell(disposition), cell(cause))), PeerID: cell(peerID),
		Switch: l.columns[channel] == 0 || strings.HasPrefix(cell(channel), "sofia/") || strings.HasPrefix(cell(channel), "loopback/"),
	}
	for _, text := range r.cells {
		rec.size += len(text) + 3
	}
	rec.Answered = rec.Status == "ANSWERED" || (rec.Switch || rec.Status == "") && isTime(cell(answer))
	if isID(cell(id)) || l == &freeswitch {
		rec.ID = cell(id)
	}
	if n := len(r.cells); isID(cell(linkedID)) {
		rec.LinkedID = cell(linkedID)
	} else if l.linkedAtEnd && n >= 19 && isID(r.cells[n-2]) {
		rec.LinkedID = r.cells[n-2]
	}
	if isRounded(rec.Dst) || isRounded(rec.DID) {
		return rec, fmt.Errorf("row %d: a spreadsheet has rounded the number to %.20q: give the PBX's own file", r.row, cmp.Or(rec.DID, rec.Dst))
	}
	if err := r.date(&rec, cell(start), cell(end), cell(duration)); err != nil {
		return rec, fmt.Errorf("row %d: %w", r.row, err)
	}
	return rec, nil
}

// digits takes off what keeps a spreadsheet from reading a number as a sum.
func digits(cell string) string {
	if rest, ok := strings.CutPrefix(cell, `="`); ok {
		return strings.Trim(rest, `"`)
	}
	return strings.TrimPrefix(cell, "'")
}

func isRounded(cell string) bool {
	return len(cell) > 5 && (cell[1] == '.' || cell[1] == ',') && strings.Contains(strings.ToUpper(cell), "E+")
}

// isID tells a UUID or Asterisk's 1767225600.42, which may follow a system's name, from a userfield.
func isID(cell string) bool {
	if len(cell) == 36 && strings.Count(cell, "-") == 4 {
		return true
	}
	_, ok := epochOf(cell)
	return ok
}
