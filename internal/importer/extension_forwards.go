package importer

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"pinx/internal/callfmt"
	"pinx/internal/importer/sheet"
	"pinx/internal/lazyregexp"
	"pinx/number"
	"pinx/plan"
)

// takeMessage is the target of a call that goes to voicemail. The shipped pinx-services has it.
const takeMessage = "service:leave-message"

// outcomes pairs the reasons of forwards with the fields of a list, which have FreePBX's names.
var outcomes = [...]struct {
	reason plan.ForwardReason
	field  string
}{{plan.ForwardBusy, "busy_dest"}, {plan.ForwardNoAnswer, "noanswer_dest"}, {plan.ForwardUnreachable, "chanunavail_dest"}}

// handling is what becomes of the calls that a phone does not take. It stands for those rows of
// forwards that have no condition. A list neither shows nor touches the others.
type handling struct {
	voicemail   bool
	targets     [len(outcomes)]string // as forwards has them, then a space and any argument
	ringSeconds int
}

func (h handling) terms() []string {
	pairs := []string{"voicemail", map[bool]string{true: "on"}[h.voicemail]}
	for i, o := range outcomes {
		pairs = append(pairs, string(o.reason)+" to", h.targets[i])
	}
	return append(pairs, "ring seconds", strings.TrimPrefix(strconv.Itoa(h.ringSeconds), "0"))
}

// unconditional picks out of forwards what handlingOf reads.
const unconditional = `reason <> 'always' AND schedule = 'always' AND NOT closed AND switch IS NULL AND caller = ''`

func handlingOf(e *plan.Entity) handling {
	h := handling{ringSeconds: int(e.RingSeconds)}
	for _, f := range e.Forwards {
		if f.Reason == plan.ForwardAlways || f.Schedule != plan.Always || f.Closed || f.Switch != nil || f.Callers != plan.AnyCaller {
			continue
		}
		target := strings.TrimSpace(f.Target.String() + " " + f.Argument)
		if f.Reason == plan.ForwardUnanswered && target == takeMessage {
			h.voicemail = true
			break // it takes all that is left
		}
		for i, o := range outcomes {
			if f.Reason == o.reason || f.Reason == plan.ForwardUnanswered {
				h.targets[i] = cmp.Or(h.targets[i], target)
			}
		}
	}
	return h
}

// writeHandling puts its rows after the number's others, so that one with a condition still comes first.
func (db *database) writeHandling(key string, before, after handling) {
	if before.ringSeconds != after.ringSeconds {
		db.exec(`UPDATE numbers SET ring_seconds = nullif(?, 0) WHERE number = ?`, after.ringSeconds, key)
	}
	if before.voicemail == after.voicemail && before.targets == after.targets {
		return
	}
	db.exec(`DELETE FROM forwards WHERE number = ? AND `+unconditional, key)
	add := func(reason plan.ForwardReason, text string) {
		target, argument, _ := strings.Cut(text, " ")
		db.exec(`INSERT INTO forwards (number, reason, target, argument, position)
			SELECT ?1, ?2, ?3, nullif(?4, ''), coalesce(max(position), 0) + 1 FROM forwards WHERE number = ?1`, key, string(reason), target, argument)
	}
	for i, o := range outcomes {
		if after.targets[i] != "" {
			add(o.reason, after.targets[i])
		}
	}
	if after.voicemail {
		add(plan.ForwardUnanswered, takeMessage)
	}
}

// cells returns the handling as readHandling takes it.
func (h handling) cells(p *plan.Plan, x *plan.Exchange) []string {
	cells := []string{map[bool]string{true: "yes", false: "no"}[h.voicemail]}
	for _, target := range h.targets {
		if target != "" && number.IsDigits(target) {
			target = extensionOf(x, p.Complete(target))
		}
		cells = append(cells, cmp.Or(target, none))
	}
	return append(cells, cmp.Or(strings.TrimPrefix(strconv.Itoa(h.ringSeconds), "0"), none))
}

// readVoicemail reads yes or no, or the mailbox's context, which is how FreePBX says yes.
func (m *merger) readVoicemail(i int) (on, given bool) {
	word := strings.ToLower(m.table.Column("voicemail").Text(i))
	return !slices.Contains([]string{"", "no", "n", "off", "false", "0", none, "novm", "disabled", "nein", "non"}, word), word != ""
}

// readHandling returns an old handling with what a row asks for.
func (m *merger) readHandling(w *wish, h handling, listed map[string]bool) handling {
	if on, given := m.readVoicemail(w.row); given {
		h.voicemail = on
	}
	for i, o := range outcomes {
		h.targets[i] = setting(m.readTarget(w, m.table.Column(o.field), listed), h.targets[i])
	}
	switch c := m.table.Column("ring_seconds"); strings.ToLower(c.Code(w.row)) {
	case "", "0": // FreePBX's default
	case none:
		h.ringSeconds = 0
	default:
		if h.ringSeconds = int(smallNumber(c, w.row)); h.ringSeconds > 600 {
			c.Refuse(w.row, "a phone rings for at most 600 seconds")
		}
	}
	return h
}

var (
	freePBXMailbox   = lazyregexp.New(`^ext-local,vm[busi](\d+),1$`)
	freePBXExtension = lazyregexp.New(`^(?:from-did-direct|ext-local|ext-group|ext-findmefollow|ext-queues|ext-meetme),(\d+),1$`)
	serviceTarget    = lazyregexp.New(`^service:[\w-]+(?: [\w*#+@.-]+)?$`)
)

// readTarget reads a target of forwards, an extension, or one of FreePBX's destinations. It returns ""
// for one that lies in FreePBX's own dialplan, such as a menu.
func (m *merger) readTarget(w *wish, c *sheet.Column, listed map[string]bool) string {
	cell := c.Code(w.row)
	if box := freePBXMailbox.FindStringSubmatch(cell); box != nil {
		return strings.TrimSuffix(takeMessage+" "+box[1], " "+w.extension)
	}
	fromFreePBX := strings.Contains(cell, ",")
	if found := freePBXExtension.FindStringSubmatch(cell); found != nil {
		cell = found[1]
	}
	switch {
	case cell == "" || serviceTarget.MatchString(cell):
		return cell
	case strings.EqualFold(cell, none):
		return none
	case strings.EqualFold(cell, "busy") || cell == "app-blackhole,busy,1":
		return "busy"
	}
	n, _ := m.ownNumber(cell) // what is none is zero
	switch e := m.plan.Entity(n); {
	case n.IsZero():
	case e != nil:
		return callfmt.Key(e.Number)
	case listed[callfmt.Key(n)] || n.Kind() == number.International || m.plan.Exit(n.Digits()) != nil:
		return callfmt.Key(n)
	}
	if fromFreePBX {
		m.unread.add(m.table.Row(w.row))
	} else {
		c.Refuse(w.row, "it is no extension of the list or the plan: write one of those, an outside number with its +, service:NAME, busy or none")
	}
	return ""
}

// mailbox is an extension that has voicemail and no phone.
type mailbox struct{ extension, number, name string }

func (b mailbox) what() string  { return "extension " + b.extension }
func (b mailbox) terms() string { return terms("name", quoted(b.name), "voicemail", "only") }

// writeMailboxes adds those that the plan lacks. A number with no phone is unreachable, and so goes to voicemail.
func (m *merger) writeMailboxes(db *database, report *Report) error {
	for _, b := range m.mailboxes {
		if count(report, nil, &b) {
			db.exec(`INSERT INTO numbers (number, exchange, name) VALUES (?, ?, nullif(?, ''))`, b.number, m.exchange.Name, b.name)
			db.writeHandling(b.number, handling{}, handling{voicemail: true})
		}
		if db.err != nil {
			return fmt.Errorf("%s: %w", b.what(), db.err)
		}
	}
	return nil
}
