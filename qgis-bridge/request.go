package bridge

import (
	"bufio"
	"bytes"
	"errors"
	"io"

	"github.com/go-json-experiment/json/jsontext"
)

type request struct {
	id     jsontext.Value // a number or a string; nil if there is none
	method string
	params []param // without the nulls
}

type param struct {
	name  string
	value jsontext.Value
}

// readLine returns the next line without its outer white space. Of a line over
// the limit it returns only the start, where the id usually is, and drops the rest.
func readLine(r *bufio.Reader, limit int) (line []byte, whole bool, err error) {
	var pieces [][]byte
	size := 0
	for err = bufio.ErrBufferFull; errors.Is(err, bufio.ErrBufferFull); {
		var piece []byte
		piece, err = r.ReadSlice('\n')
		size += len(bytes.TrimSuffix(piece, []byte("\n")))
		if size <= limit || len(pieces) == 0 {
			pieces = append(pieces, bytes.Clone(piece))
		} else {
			clear(pieces[1:])
			pieces = pieces[:1]
		}
	}
	// PowerShell and .NET start a UTF-8 stream with a byte-order mark.
	line = bytes.TrimPrefix(bytes.Join(pieces, nil), []byte("\uFEFF"))
	return bytes.TrimSpace(line), size <= limit, err
}

// parseRequest returns the id, if it got that far, even with an error.
func parseRequest(line []byte) (request, error) {
	var r request
	var id, method, params jsontext.Value
	err := members(line, func(name string, value jsontext.Value) {
		switch name {
		case "id":
			id = value
		case "method":
			method = value
		case "params":
			params = value
		}
	})
	if isID(id) {
		r.id = bytes.Clone(id)
	}
	switch {
	case err != nil:
		return r, failf(badRequest, "a request must be one JSON object on one line: %v", err)
	case id != nil && r.id == nil:
		return r, failf(badRequest, `"id" must be a number or a string`)
	case method.Kind() != '"':
		return r, failf(badRequest, `a request needs a "method", as a string`)
	}
	r.method = text(method)
	if params != nil {
		err = members(params, func(name string, value jsontext.Value) { r.params = append(r.params, param{name, value}) })
	}
	if err != nil {
		return r, failf(badRequest, `"params" must be an object`)
	}
	return r, nil
}

// members visits the members of a JSON object that are not null. Their values
// are slices of object, so an inline layer is not copied.
func members(object []byte, visit func(name string, value jsontext.Value)) error {
	// What is allowed inside an inline layer is for the GeoJSON reader to judge.
	d := jsontext.NewDecoder(bytes.NewBuffer(object), jsontext.AllowDuplicateNames(true), jsontext.AllowInvalidUTF8(true))
	if open, err := d.ReadToken(); err != nil {
		return err
	} else if open.Kind() != '{' {
		return errors.New("this is not an object")
	}
	for {
		token, err := d.ReadToken()
		if err != nil {
			return err
		}
		if token.Kind() == '}' {
			break
		}
		name := token.String()
		value, err := d.ReadValue()
		if err != nil {
			return err
		}
		if end := int(d.InputOffset()); value.Kind() != 'n' {
			visit(name, object[end-len(value):end])
		}
	}
	if _, err := d.ReadToken(); !errors.Is(err, io.EOF) {
		return errors.New("there is more after the object")
	}
	return nil
}

func isID(value jsontext.Value) bool {
	return (value.Kind() == '0' || value.Kind() == '"') && value.IsValid()
}

func sameID(a, b jsontext.Value) bool {
	return a.Kind() == b.Kind() && text(a) == text(b)
}

// text is a JSON scalar as it would be typed on a command line.
func text(value jsontext.Value) string {
	if value.Kind() != '"' {
		return string(value)
	}
	unquoted, _ := jsontext.AppendUnquote(nil, value) // the only fault left is bad UTF-8, which it replaces
	return string(unquoted)
}
