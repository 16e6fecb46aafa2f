// Package pipe is both ends of GoNB's display protocol: gob messages from a
// cell to the kernel, and acknowledgements back.
package pipe

import (
	"encoding/base64"
	"encoding/gob"
	"errors"
	"io"
	"os"
	"sync"
)

// The variables that name the two pipes.
const (
	Out  = "GONB_PIPE"
	Back = "GONB_PIPE_BACK"
)

// KernelFolder names the kernel's scratch folder, and CellNumber the cell, if the kernel tells.
const (
	KernelFolder = "GONB_TMP_DIR"
	CellNumber   = "JUMPNB_CELL"
)

const syncKey, syncAddress, ackAddress = "gonb/comm_value", "#gonbui/sync", "#gonbui/sync_ack"

// The protocol fixes these field names and the use of interface values.
type (
	message struct {
		Data      map[string]any
		DisplayID string
	}
	commValue struct {
		Address string
		Value   any
	}
)

// register runs late, so that it cannot clash with gonbui in a cell that uses that as its sink.
var register = sync.OnceValue(func() (err error) {
	defer func() {
		if recover() != nil {
			err = errors.New("this cell imports gonbui, which takes the kernel's pipe: hand it the output with exhibit.SetSink")
		}
	}()
	gob.RegisterName("github.com/janpfeifer/gonb/gonbui/protocol.CommValue", commValue{})
	return nil
})

// Present reports whether this program is a notebook cell.
func Present() bool { return os.Getenv(Out) != "" }

type connection struct {
	out  *gob.Encoder
	back *gob.Decoder
}

var connect = sync.OnceValues(func() (connection, error) {
	if err := register(); err != nil {
		return connection{}, err
	}
	out, err := os.OpenFile(os.Getenv(Out), os.O_WRONLY, 0)
	if err != nil {
		return connection{}, err
	}
	back, err := os.Open(os.Getenv(Back))
	return connection{gob.NewEncoder(out), gob.NewDecoder(back)}, err
})

// Send displays content, by MIME type, and waits until the kernel has it:
// output still in the pipe is lost when the cell exits. Calls must not overlap.
func Send(content map[string]string, id string) error {
	c, err := connect()
	if err != nil {
		return err
	}
	data := map[string]any{}
	for kind, text := range content {
		data[kind] = text
	}
	err = errors.Join(c.out.Encode(message{data, id}), c.out.Encode(message{Data: map[string]any{syncKey: commValue{syncAddress, 1}}}))
	for reply := (commValue{}); err == nil && reply.Address != ackAddress; {
		err = c.back.Decode(&reply)
	}
	return err
}

// Serve is the kernel's end. It hands each display to show, until the cell closes its pipe.
func Serve(out io.Reader, back io.Writer, show func(content map[string]string, id string)) error {
	if err := register(); err != nil {
		return err
	}
	decoder, encoder := gob.NewDecoder(out), gob.NewEncoder(back)
	for {
		var m message
		if err := decoder.Decode(&m); errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		if request, ok := m.Data[syncKey].(commValue); ok {
			if err := encoder.Encode(commValue{ackAddress, request.Value}); err != nil {
				return err
			}
			continue
		}
		content := map[string]string{}
		for kind, value := range m.Data {
			switch value := value.(type) {
			case string:
				content[kind] = value
			case []byte: // an image, which a notebook file holds in base64
				content[kind] = base64.StdEncoding.EncodeToString(value)
			}
		}
		show(content, m.DisplayID)
	}
}
