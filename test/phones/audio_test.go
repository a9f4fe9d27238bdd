package phones_test

import (
	"encoding/binary"
	"math"
	"math/cmplx"
	"slices"
	"testing"
	"time"
)

const (
	sampleRate = 8000
	wavHeader  = 44
	// A window is 50 ms, so that pitches 20 Hz apart can be told apart.
	window = sampleRate / 20
	// enough is how many windows of a tone prove that audio passes: a quarter of a second.
	enough = 5
)

// tone returns a WAV file of one pitch.
func tone(pitch float64, length time.Duration) []byte {
	le, n := binary.LittleEndian, int(length.Seconds()*sampleRate)
	wav := append(le.AppendUint32([]byte("RIFF"), uint32(wavHeader-8+2*n)), "WAVEfmt "...)
	for _, field := range []uint32{16, 1<<16 | 1, sampleRate, 2 * sampleRate, 16<<16 | 2} { // mono PCM of 16 bits
		wav = le.AppendUint32(wav, field)
	}
	wav = le.AppendUint32(append(wav, "data"...), uint32(2*n))
	for i := range n {
		wav = le.AppendUint16(wav, uint16(int16(8000*math.Sin(2*math.Pi*pitch*float64(i)/sampleRate))))
	}
	return wav
}

// holds reports whether 16-bit samples hold enough of a pitch: windows that are loud, and have most
// of their power at that pitch. Silence, noise, ringback and another phone's tone do not count.
func holds(samples []byte, pitch float64) bool {
	found := 0
	for part := range slices.Chunk(samples, 2*window) {
		var power float64
		var at complex128
		for i := range len(part) / 2 {
			sample := float64(int16(binary.LittleEndian.Uint16(part[2*i:])))
			power += sample * sample
			at += cmplx.Rect(sample, 2*math.Pi*pitch*float64(i)/sampleRate)
		}
		if power > window*1000*1000 && 2*math.Pow(cmplx.Abs(at), 2)/window > 0.7*power {
			found++
		}
	}
	return found >= enough
}

func TestOnlyTheRightToneIsHeard(t *testing.T) {
	for _, sent := range devices {
		for _, sought := range devices {
			if got := holds(tone(sent.Pitch, time.Second)[wavHeader:], sought.Pitch); got != (sent == sought) {
				t.Errorf("%s heard in the tone of %s: %t", sought.Name, sent.Name, got)
			}
		}
		if holds(make([]byte, 2*sampleRate), sent.Pitch) {
			t.Errorf("%s is heard in silence", sent.Name)
		}
	}
}
