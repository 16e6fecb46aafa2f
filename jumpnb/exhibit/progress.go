package exhibit

import (
	"fmt"
	"html"
	"os"
	"sync"
	"sync/atomic"
	"time"
)

// Progress shows how far a long job has come: in place in a notebook, and on
// standard error elsewhere. Quick jobs show nothing. It is safe for concurrent use.
type Progress struct {
	mu          sync.Mutex
	label, id   string
	done, total int
	next        time.Time
	shown       bool
}

var (
	progressBars atomic.Int64
	// showing maps a label to the one bar that displays it, since exhibits made at once wait on the same fits.
	showing sync.Map
)

// NewProgress starts a job of total steps.
func NewProgress(label string, total int) *Progress {
	now := time.Now()
	return &Progress{label: Plain(label), total: total, next: now.Add(time.Second), id: fmt.Sprint("jumpnb-", now.UnixNano(), "-", progressBars.Add(1))}
}

// Step records that one more step is done.
func (p *Progress) Step() {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.done++; time.Now().Before(p.next) {
		return
	}
	if owner, _ := showing.LoadOrStore(p.label, p); owner != p {
		return
	}
	text := fmt.Sprintf("%s: %d of %d", p.label, p.done, p.total)
	bar := fmt.Sprintf(`<progress value="%d" max="%d"></progress> %s`, p.done, p.total, html.EscapeString(text))
	pause := 250 * time.Millisecond
	if p.shown, _ = send(map[string]string{"text/html": bar, "text/plain": text}, p.id); !p.shown {
		fmt.Fprintln(os.Stderr, text)
		pause = 3 * time.Second
	}
	p.next = time.Now().Add(pause)
}

// Close takes the bar away.
func (p *Progress) Close() {
	p.mu.Lock()
	defer p.mu.Unlock()
	showing.CompareAndDelete(p.label, p)
	if p.shown {
		p.shown = false
		_, _ = send(map[string]string{"text/html": "", "text/plain": ""}, p.id) // a bar left standing does no harm
	}
}
