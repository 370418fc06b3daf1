package words

import "testing"

func TestFigures(t *testing.T) {
	for i, c := range [][2]string{
		{Amount(0), "0"},
		{Amount(160.52362), "160.52"},
		{Amount(1234567.89), "1,234,568"},
		{Amount(-123456), "-123,456"},
		{Amount(999.9999), "1,000"},
		{Amount(0.000123456), "0.00012346"},
		{Amount(3.21e40), "3.21e+40"},
		{Length(2, "km"), "2 km"},
		{Length(1.2345, ""), "1.23"},
		{Count(1, "site"), "1 site"},
		{Count(1200, "point"), "1,200 points"},
		{PercentUp(0.0004), "0.04%"},
		{PercentUp(0.0007), "0.07%"},
		{PercentUp(0.000400001), "0.05%"},
		{PercentUp(0.000031), "0.004%"},
		{PercentUp(0), "0.001%"},
		{PercentUp(12.34561), "1,234.57%"},
		{PercentDown(0.9999), "99%"},
		{PercentDown(0.29), "29%"},
		{Share(0.99999), "99.9%"},
		{Share(0.941), "94.1%"},
		{Share(0.00004), "0.004%"},
		{ShareUp(0.94101), "94.2%"},
		{ShareUp(1), "100%"},
		{Length(Down(381.99, 3), "km"), "381 km"},
		{Length(Up(0.65701, 3), "km"), "0.658 km"},
		{Few([]string{"a", "b"}, 5), "a, b and 3 more"},
	} {
		if c[0] != c[1] {
			t.Errorf("case %d is %s, want %s", i, c[0], c[1])
		}
	}
}
