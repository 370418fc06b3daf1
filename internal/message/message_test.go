package message

import (
	"errors"
	"fmt"
	"io"
	"reflect"
	"testing"
)

func TestPartsSurviveWrappingAndUsersTextStaysText(t *testing.T) {
	inner := Errorf("%v: %v: field %v: %q is 100%% wrong: %w", Layer("a.csv"), Row(3), Field("n"), "row 1 --rate", io.EOF)
	err := fmt.Errorf("at last: %w", Errorf("%w; give -k N or --skip-invalid, not a--b or top-k%v", inner, CommandLine(" in a shell")))
	want := []Part{
		{Text: "at last: "}, {Text: "a.csv", Layer: "a.csv"}, {Text: ": "}, {Text: "row 3", Layer: "a.csv", Row: 3},
		{Text: ": field "}, {Text: `"n"`, Field: "n"}, {Text: `: "row 1 --rate" is 100% wrong: EOF; give `},
		{Text: "-k N", Option: "k"}, {Text: " or "}, {Text: "--skip-invalid", Option: "skip-invalid"},
		{Text: ", not a--b or top-k"}, {Text: " in a shell", CommandLine: true},
	}
	if got := Parts(err); !reflect.DeepEqual(got, want) {
		t.Errorf("got  %+v\nwant %+v", got, want)
	}
	if got := Subject(err); got != (Part{Option: "k", Layer: "a.csv", Row: 3, Field: "n"}) || !errors.Is(err, io.EOF) {
		t.Errorf("the subject is %+v", got)
	}
}
