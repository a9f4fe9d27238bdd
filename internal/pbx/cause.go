package pbx

import "pinx/plan"

// statusCauses is Asterisk's reading of each SIP status. It is the table for every PBX, because
// Asterisk cannot be given another. It departs from RFC 3398 8.2.6.1 mainly in that 400 and 480 are
// no faults of the path, so neither fails over by default.
var statusCauses = map[int]plan.Cause{
	401: 21, 403: 21, 404: 1, 407: 21, 408: 18, 409: 41, 410: 22, 420: 3,
	480: 19, 483: 19, 484: 28, 485: 1, 486: 17, 488: 58,
	500: 38, 501: 29, 502: 27, 503: 34, 504: 102, 505: 127,
	600: 17, 603: 21, 604: 1, 606: 58,
}

// CauseOf returns the Q.850 cause of a SIP failure, from 400 to 699, that has none in a Reason header.
func CauseOf(status int) plan.Cause {
	cause, listed := statusCauses[status]
	switch {
	case listed:
		return cause
	case status/100 == 5:
		return 34
	}
	return 127
}

// CongestionCause is what a call from a tie is refused with in place of any of PathCauses. Every PBX
// sends it as 503, and reads a 503 as a reason to fail over.
const CongestionCause plan.Cause = 34

// PathCauses speak of the path, but Asterisk would send them as 404 or 603. Asterisk from 20.19 and
// 22.9 reads only the status of a failure, and would take those for a wrong number and a refusal.
var PathCauses = []plan.Cause{2, 3, 41, 44, 47, 63, 102}
