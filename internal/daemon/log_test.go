package daemon

import (
	"io"
	"strings"
	"testing"

	"github.com/rs/zerolog"

	"pinx/internal/pbx"
)

func TestAStalledLogBlocksNobodyAndKeepsEmergencyCalls(t *testing.T) {
	t.Run("json", func(t *testing.T) { testStalledLog(t, false, `"message":"help"}`) })
	t.Run("text", func(t *testing.T) { testStalledLog(t, true, "EME help") })
}

func testStalledLog(t *testing.T, asText bool, lastLine string) {
	reader, stalled := io.Pipe()
	q := newLogQueue(stalled)
	log := newLogger(q, zerolog.InfoLevel, asText)
	const lines = 3 * maxQueued / 1000
	for range lines {
		log.Info().Msg(strings.Repeat("x", 1000))
	}
	log.Log().Str(zerolog.LevelFieldName, pbx.EmergencyLevel).Msg("help")

	go func() {
		close(q.closing)
		<-q.closed
		stalled.Close()
	}()
	text, err := io.ReadAll(reader)
	written, dropped := strings.Count(string(text), "\n"), int(q.dropped.Load())
	if err != nil || dropped == 0 || written+dropped != lines+1 {
		t.Errorf("%d lines written and %d dropped, of %d (%v)", written, dropped, lines+1, err)
	}
	if !strings.HasSuffix(string(text), lastLine+"\n") {
		t.Error("the emergency call was dropped")
	}
}
