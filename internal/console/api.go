package console

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"strconv"

	"pinx/internal/callfmt"
	"pinx/internal/check/trace"
	"pinx/plan"
	"pinx/routing"
)

// answerRoute answers as `planctl route --batch` does. A rejected call is an answer like any other.
func answerRoute(w http.ResponseWriter, r *http.Request, p *plan.Plan) {
	follow, err := strconv.ParseBool(cmp.Or(r.URL.Query().Get("follow"), "false"))
	if err != nil {
		writeError(w, http.StatusBadRequest, errors.New("follow must be true or false"))
		return
	}
	body, err := io.ReadAll(http.MaxBytesReader(w, r.Body, callfmt.MaxBytes))
	if errors.As(err, new(*http.MaxBytesError)) {
		writeError(w, http.StatusRequestEntityTooLarge, fmt.Errorf("the call is longer than %d bytes", callfmt.MaxBytes))
		return
	}
	var call routing.Call
	if err == nil {
		call, err = callfmt.Decode(p, body)
	}
	switch {
	case err != nil:
		writeError(w, http.StatusBadRequest, err)
	case call.PIN != "":
		// The PBX counts a phone's wrong PINs. Nothing would count a visitor's, who could try them all.
		writeError(w, http.StatusBadRequest, errors.New("the console does not try PINs: leave out the field pin"))
	case follow:
		writeJSON(w, http.StatusOK, trace.Follow(p, call))
	default:
		writeJSON(w, http.StatusOK, routing.Route(p, call))
	}
}

func writeError(w http.ResponseWriter, code int, err error) {
	writeJSON(w, code, map[string]string{"error": err.Error()})
}

func writeJSON(w http.ResponseWriter, code int, v any) {
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(code)
	_ = json.NewEncoder(w).Encode(v) // fails only if the client has gone
}
