package phones_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"pinx/test/rig"
)

// promptPitch is the tone that stands for every prompt.
const promptPitch = 1500

// installPrompts gives Asterisk a short tone for each prompt that the services play. The spoken
// ones would take ten seconds for each message.
func (o *office) installPrompts(t *testing.T) {
	t.Helper()
	data := filepath.Join(o.Dir, "data")
	must(t, os.MkdirAll(filepath.Join(data, "sounds", "en", "digits"), 0o755))
	must(t, os.Symlink("/usr/share/asterisk/documentation", filepath.Join(data, "documentation")))
	for name := range strings.FieldsSeq(`beep vm-intro vm-theperson vm-isunavail vm-isonphone auth-thankyou vm-goodbye
		digits/0 digits/1 digits/2 activated de-activated`) {
		write(t, filepath.Join(data, "sounds", "en", name+".wav"), string(tone(promptPitch, 100*time.Millisecond)))
	}
}

// leavesMessage has a phone that has reached voicemail speak and hang up. It proves that the phone's
// tone is then in that mailbox, and empties the mailbox.
func (o *office) leavesMessage(t *testing.T, p *phone, mailbox string) {
	t.Helper()
	p.isConnected(t)
	spool := filepath.Join(o.Dir, "voicemail", "default", mailbox)
	recorded := func(folder string) func() bool {
		return func() bool {
			names, err := filepath.Glob(filepath.Join(spool, folder, "*.wav"))
			must(t, err)
			for _, name := range names {
				samples, _ := os.ReadFile(name) // Asterisk may have just moved it
				if len(samples) > wavHeader && holds(samples[wavHeader:], p.Pitch) {
					return true
				}
			}
			return false
		}
	}
	p.until(t, "is recorded for mailbox "+mailbox, recorded("tmp"))
	p.hangsUp(t)
	p.until(t, "has its message in mailbox "+mailbox, recorded("INBOX"))
	must(t, os.RemoveAll(filepath.Join(spool, "INBOX")))
}

// needsVoicemail skips a scenario on FreeSWITCH, whose mod_voicemail the tests do not require.
func (o *office) needsVoicemail(t *testing.T) {
	t.Helper()
	if o.Flavour == rig.FreeSWITCH {
		t.Skip("only Asterisk's voicemail is tried")
	}
}
