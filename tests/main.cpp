#define BOOST_TEST_MODULE ldgbm
#include <boost/test/unit_test.hpp>
