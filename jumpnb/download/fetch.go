package download

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"strconv"
	"strings"
	"time"
)

const (
	userAgent = "jumpnb (+https://github.com/jumprisk/jumprisk)"
	attempts  = 3
	// maxBody is several times the largest file that the providers serve.
	maxBody = 128 << 20
	// maxPause is the longest Retry-After that is waited for.
	maxPause = 30 * time.Second
)

// refusal is a fault of the provider as a whole. Its other files are not asked for.
type refusal struct{ error }

// fetch returns a body, trying again after a fault that may pass.
func (d Downloader) fetch(ctx context.Context, address string) (body []byte, err error) {
	pause := cmp.Or(d.Pause, 2*time.Second)
	for attempt := 1; ; attempt, pause = attempt+1, 2*pause {
		var asked time.Duration
		var mayPass bool
		if body, asked, mayPass, err = d.get(ctx, address); !mayPass || attempt == attempts || asked > maxPause {
			return body, err
		}
		select {
		case <-ctx.Done():
			return nil, ctx.Err()
		case <-time.After(max(pause, asked)):
		}
	}
}

func (d Downloader) get(ctx context.Context, address string) (body []byte, retryAfter time.Duration, mayPass bool, err error) {
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, address, nil)
	if err != nil {
		return nil, 0, false, err
	}
	request.Header.Set("User-Agent", userAgent)
	response, err := (&http.Client{Timeout: cmp.Or(d.Timeout, time.Minute)}).Do(request)
	if err != nil {
		if wrapped, ok := errors.AsType[*url.Error](err); ok {
			err = wrapped.Err
		}
		return nil, 0, true, refusal{fmt.Errorf("no answer from %s (%w)", request.URL.Host, err)}
	}
	defer response.Body.Close()
	seconds, _ := strconv.Atoi(response.Header.Get("Retry-After")) // without one, the usual pause serves
	retryAfter = time.Duration(min(seconds, 1<<20)) * time.Second
	switch code, status := response.StatusCode, fmt.Errorf("%s answered %s", request.URL.Host, response.Status); {
	case code == http.StatusTooManyRequests, code == http.StatusForbidden, code == http.StatusUnauthorized:
		return nil, retryAfter, code == http.StatusTooManyRequests, refusal{status}
	case code != http.StatusOK:
		return nil, retryAfter, code >= 500, status
	}
	body, err = io.ReadAll(io.LimitReader(response.Body, maxBody+1))
	switch text := bytes.TrimLeft(body, "\ufeff \t\r\n"); {
	case err != nil:
		return nil, 0, true, fmt.Errorf("the answer broke off (%w)", err)
	case len(body) > maxBody:
		return nil, 0, false, fmt.Errorf("the answer is over the limit of %d MB", maxBody>>20)
	case len(text) == 0:
		return nil, 0, true, errors.New("the answer is empty")
	case text[0] == '<':
		return nil, 0, false, errors.New("the answer is a web page, not data")
	}
	return body, 0, false, nil
}

// address is where an item is asked for: at its provider, or at the mirror.
func (d Downloader) address(item Item) string {
	if d.Mirror == "" {
		return item.URL
	}
	_, hostAndPath, _ := strings.Cut(item.URL, "://")
	return strings.TrimSuffix(d.Mirror, "/") + "/" + hostAndPath
}
